"""Writes the package's types and keyword arguments from the server's OpenAPI document.

    python3 generate.py BINARY            rewrites the files
    python3 generate.py --check BINARY    fails if one is stale
"""

import argparse
import json
import keyword
import re
import subprocess
import sys
import textwrap
from pathlib import Path
from typing import Any
from urllib.request import ProxyHandler, build_opener

Schema = dict[str, Any]

PACKAGE = Path(__file__).parent / "src" / "mockmail"
NOTICE = "# Written by generate.py from /_mockmail/openapi.json. Do not edit.\n"
SANDBOX = "/_mockmail/v1/sandboxes/{sandbox}"
SCALARS = {"string": "str", "integer": "int", "number": "float", "boolean": "bool"}
PAGING = {"limit", "offset", "min", "wait"}

# The replies of the methods in _sandbox.py and _server.py.
REPLIES = ["Addresses", "Sandbox", "Verdict", "EverestQuality"]
RENAMED = {"Sandbox": "SandboxInfo"}
LISTS = ["faults", "mailboxes", "messages", "requests", "callbacks", "findings", "qas/files", "everest/events",
         "everest/timelines", "everest/discards"]
WAITS = ["messages", "requests", "callbacks", "qas/files", "everest/events"]
ADDERS = {"add_fault": "faults", "add_mailbox": "mailboxes", "add_webhook": "webhooks"}


def python_name(wire: str) -> str:
    name = re.sub(r"(?<=[a-z])(?=[A-Z])|/", "_", wire).lower().lstrip("_")
    return name + "_" if keyword.iskeyword(name) else name


def class_name(wire: str) -> str:
    return python_name(wire).title().replace("_", "")


def wrapped(text: str, indent: int, hang: int = 0) -> str:
    return textwrap.fill(text, 116, initial_indent=" " * indent, subsequent_indent=" " * (indent + hang),
                         break_on_hyphens=False, break_long_words=False)


def docstring(indent: int, summary: str, fields: dict[str, Schema] | None = None) -> str:
    def escaped(text: str) -> str:
        return text.replace("\\", "\\\\").replace('"""', r'\"\"\"')

    head = wrapped('"""' + escaped(summary).rstrip(".") + ".", indent)
    notes = [wrapped(f"{python_name(wire)}: {escaped(schema['description'])}", indent, hang=4)
             for wire, schema in (fields or {}).items() if "description" in schema]
    return "\n".join([head, "", *notes, " " * indent + '"""']) if notes else head + '"""'


class Module:
    """Collects definitions, each after those that it needs."""

    def __init__(self, schemas: dict[str, Schema]) -> None:
        self.schemas = schemas
        self.definitions: dict[str, str] = {}

    def source(self, doc: str, imports: str) -> str:
        return f'{NOTICE}"""{doc}"""\n\n{imports}\n\n\n' + "\n\n\n".join(self.definitions.values()) + "\n"

    def named(self, name: str) -> str:
        return self.type_of(self.schemas[name], RENAMED.get(name, name))

    def type_of(self, schema: Schema, name: str) -> str:
        """Returns the annotation for a schema. If that needs a definition, it gets the name."""
        if "$ref" in schema:
            return self.named(schema["$ref"].rpartition("/")[2])
        if "properties" in schema:
            if name not in self.definitions:
                self.definitions[name] = self.define(schema, name)
            return name
        if "enum" in schema:
            return self.literal(schema["enum"], name)
        if schema.get("type") == "array":
            return f"list[{self.type_of(schema['items'], name.removesuffix('s'))}]"
        if schema.get("type") == "object":
            return f"dict[str, {self.type_of(schema['additionalProperties'], name.removesuffix('s'))}]"
        return self.scalar(schema, name) if schema.keys() - {"description"} else "Any"

    def literal(self, values: list[str], name: str) -> str:
        listed = ", ".join(map(json.dumps, values))
        if len(listed) <= 75:
            return f"Literal[{listed}]"
        self.definitions["_" + name] = f"_{name} = Literal[\n{wrapped(listed + ',', 4)}\n]"
        return "_" + name

    def scalar(self, schema: Schema, name: str) -> str:
        return SCALARS[schema["type"]]

    def define(self, schema: Schema, name: str) -> str:
        raise NotImplementedError


class Replies(Module):
    def scalar(self, schema: Schema, name: str) -> str:
        return "datetime" if schema.get("format") == "date-time" else super().scalar(schema, name)

    def define(self, schema: Schema, name: str) -> str:
        lines = ["@dataclass(frozen=True, kw_only=True)", f"class {name}:"]
        for wire, field in schema["properties"].items():
            optional = wire not in schema.get("required", [])
            line = f"    {python_name(wire)}: {self.type_of(field, name + class_name(wire))}" + " | None" * optional
            if python_name(wire) != wire:
                line += f' = field({"default=None, " * optional}metadata={{"wire": "{wire}"}})'
            elif optional:
                line += " = None"
            lines.append(line)
            if "description" in field:
                lines.append(docstring(4, field["description"]))
        return "\n".join(lines)


class Inputs(Module):
    def scalar(self, schema: Schema, name: str) -> str:
        if name.endswith("RequestsStatus"):  # text in a query, but a number to whoever writes the test
            return "int | str"
        examples = {"timedelta": "1s", "datetime": "2026-01-05T09:00:00Z"}
        also = [kind for kind, text in examples.items() if "pattern" in schema and re.search(schema["pattern"], text)]
        return " | ".join([super().scalar(schema, name), *also])

    def define(self, schema: Schema, name: str) -> str:
        stem = name.removesuffix("Input")
        types = {wire: self.type_of(field, stem + class_name(wire)) for wire, field in schema["properties"].items()}
        required = [f"    {wire}: {types.pop(wire)}" for wire in schema.get("required", [])]
        # Keys such as "from" need this form, and Python 3.10 can only mix in required keys by inheritance.
        base = f"_{stem}Options" if required else name
        rows = [f'    "{wire}": {annotation},' for wire, annotation in types.items()]
        optional = "\n".join([f'{base} = TypedDict("{base}", {{', *rows, "}, total=False)"])
        return "\n".join([optional, "", "", f"class {name}({base}):", *required]) if required else optional


class Calls(Inputs):
    """The methods of a sandbox whose keyword arguments are a route's filters, or the keys of its body."""

    def __init__(self, document: Schema, inputs: Inputs, replies: Replies) -> None:
        super().__init__(document["components"]["schemas"])
        self.paths, self.inputs, self.replies = document["paths"], inputs, replies
        methods = [self.listing(path) for path in LISTS] + [self.wait(path) for path in WAITS]
        methods += [self.wait_for_message(), *(self.adder(name, path) for name, path in ADDERS.items())]
        self.definitions["Calls"] = "class Calls(Routes):\n" + "\n\n".join(methods)

    def named(self, name: str) -> str:
        return "inputs." + self.inputs.named(name)

    def listing(self, path: str) -> str:
        summary, item, filters = self.list_route(path)
        return self.method(python_name(path), [], filters, f"list[{item}]", summary + ". The newest is first",
                           f'self._list({item}, "{path}", given)', path)

    def wait(self, path: str) -> str:
        _, item, filters = self.list_route(path)
        return self.method(f"wait_for_{python_name(path)}", ["count: int"], filters, f"list[{item}]",
                           "Waits until at least count match, and returns all that do. Raises WaitTimeout",
                           f'self._list({item}, "{path}", {{**given, "min": count, "wait": timeout}})', path, True)

    def wait_for_message(self) -> str:
        _, item, filters = self.list_route("messages")
        return self.method("wait_for_message", [], filters, item,
                           "Waits until a message matches, and returns the newest that does. Raises WaitTimeout",
                           f'self._list({item}, "messages", {{**given, "limit": 1, "min": 1, "wait": timeout}})[0]',
                           "messages", True)

    def adder(self, name: str, path: str) -> str:
        route = self.paths[f"{SANDBOX}/{path}"]["post"]
        body = self.schemas[reference(route["requestBody"])]
        reply = "replies." + self.replies.named(reference(route["responses"]["201"]))
        return self.method(name, [], body, reply, route["summary"], f'self._send({reply}, "POST", "{path}", given)',
                           path)

    def list_route(self, path: str) -> tuple[str, str, Schema]:
        route = self.paths[f"{SANDBOX}/{path}"]["get"]
        page = self.schemas[reference(route["responses"]["200"])]
        item = page["properties"]["items"]["items"]["$ref"].rpartition("/")[2]
        filters = {p["name"]: {**p, **p["schema"]} for p in route["parameters"]
                   if p["in"] == "query" and p["name"] not in PAGING}
        item = self.replies.named("MessageDetail" if item == "Message" else item)
        return route["summary"], "replies." + item, {"properties": filters}

    def method(self, name: str, positional: list[str], keywords: Schema, returns: str, summary: str, call: str,
               path: str, waits: bool = False) -> str:
        fields = keywords["properties"]
        parameters = ["self", *positional, "*"]
        for wire, field in fields.items():
            default = "" if wire in keywords.get("required", []) else " | None = None"
            annotation = self.type_of(field, class_name(path) + class_name(wire))
            parameters.append(f"{python_name(wire)}: {annotation}{default}")
        if waits:
            parameters.append('timeout: str | timedelta = "3s"')
        return "\n".join([
            f"    def {name}(", *(f"        {parameter}," for parameter in parameters), f"    ) -> {returns}:",
            docstring(8, summary, fields),
            "        given = {", *(f'            "{wire}": {python_name(wire)},' for wire in fields), "        }",
            f"        return {call}",
        ])


def reference(body: Schema) -> str:
    return str(body["content"]["application/json"]["schema"]["$ref"]).rpartition("/")[2]


def generate(document: Schema) -> dict[str, str]:
    inputs, replies = Inputs(document["components"]["schemas"]), Replies(document["components"]["schemas"])
    inputs.named("ScenarioInput")
    for name in REPLIES:
        replies.named(name)
    calls = Calls(document, inputs, replies)
    return {
        "inputs.py": inputs.source(
            "The dictionaries that a scenario is made of. Their keys are those of a scenario file.",
            "from datetime import datetime, timedelta\nfrom typing import Any, Literal, TypedDict"),
        "replies.py": replies.source(
            "What the server answers with. A field that it leaves out is None.",
            "from dataclasses import dataclass, field\nfrom datetime import datetime\nfrom typing import Any, Literal"),
        "_calls.py": calls.source(
            "The methods of a sandbox that take filters or a rule as keyword arguments.",
            "from datetime import datetime, timedelta\nfrom typing import Any, Literal\n\n"
            "from . import inputs, replies\nfrom ._routes import Routes\n\n__tracebackhide__ = True"),
    }


def fetch_document(binary: str) -> Schema:
    # Not through the package, which cannot be imported while its generated files are broken.
    ports = [f"--{name}-port=0" for name in ("http", "https", "sftp", "smtp")]
    with subprocess.Popen([binary, "serve", "--attached", *ports], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as p:
        line = p.stdout.readline() if p.stdout else b""
        if not line:
            sys.exit(f"{binary} did not start")
        with build_opener(ProxyHandler({})).open(json.loads(line)["http"] + "/_mockmail/openapi.json") as reply:
            return dict(json.load(reply))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--check", action="store_true")
    parser.add_argument("binary")
    options = parser.parse_args()
    for name, source in generate(fetch_document(options.binary)).items():
        path = PACKAGE / name
        if not options.check:
            path.write_text(source, encoding="utf-8", newline="\n")
        elif path.read_text(encoding="utf-8") != source:
            sys.exit(f"{path} is stale: run generate.py")


if __name__ == "__main__":
    main()
