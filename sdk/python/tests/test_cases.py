"""Runs sdk/cases.json, which every SDK passes."""

import base64
import dataclasses
import json
import keyword
import re
from datetime import datetime
from pathlib import Path

import pytest
from helpers import fetch

from mockmail import MockmailError, UnmetExpectations

CASES = json.loads((Path(__file__).parents[2] / "cases.json").read_text(encoding="utf-8"))
OBJECT_IS_POSITIONAL = {"step", "set_scenario"}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(case, mockmail_server, receiver):
    sandbox = mockmail_server.sandbox(case.get("scenario", {}), label=case["name"])
    known = {"receiver": receiver.url}
    for step in case["steps"]:
        known["credentials"] = to_wire(sandbox.credentials)
        print(step)
        run(sandbox, fill(step, known), known)
    if "unmet" in case:
        with pytest.raises(UnmetExpectations) as caught:
            sandbox.close()
        assert [part for part in case["unmet"] if part not in str(caught.value)] == []
    else:
        sandbox.close()


def run(sandbox, step, known):
    if "http" in step:
        assert request(sandbox, **step["http"]) == step["status"]
    elif "error" in step:
        with pytest.raises(MockmailError, match="(?s)" + ".*".join(map(re.escape, step["error"]))):
            call(sandbox, step["call"], step["args"])
    else:
        result = to_wire(call(sandbox, step["call"], step["args"]))
        if "want" in step:
            check(result, step["want"], step["call"])
        if "as" in step:
            known[step["as"]] = result


def request(sandbox, method, path, headers=(), body=None, basic=None):
    headers = dict(headers)
    if basic:
        headers["Authorization"] = "Basic " + base64.b64encode(":".join(basic).encode()).decode()
    return fetch(method, sandbox.url + path, body, headers)[0]


def call(sandbox, name, args):
    keywords = {}
    if args and isinstance(args[-1], dict) and name not in OBJECT_IS_POSITIONAL:
        keywords = {to_keyword(key): value for key, value in args[-1].items()}
        args = args[:-1]
    return getattr(sandbox, name)(*args, **keywords)


def to_keyword(key):
    return key + "_" if keyword.iskeyword(key) else re.sub("[A-Z]", r"_\g<0>", key).lower()


def to_wire(value):
    if dataclasses.is_dataclass(value):
        return {f.metadata.get("wire", f.name): to_wire(getattr(value, f.name)) for f in dataclasses.fields(value)}
    if isinstance(value, list):
        return [to_wire(item) for item in value]
    if isinstance(value, datetime):
        return value.isoformat().replace("+00:00", "Z")
    return value


def fill(value, known):
    def look_up(path):
        found = known
        for key in path.split("."):
            found = found[int(key) if isinstance(found, list) else key]
        return found

    if isinstance(value, dict):
        return {key: fill(item, known) for key, item in value.items()}
    if isinstance(value, list):
        return [fill(item, known) for item in value]
    if not isinstance(value, str):
        return value
    if whole := re.fullmatch(r"\$\{([^}]+)}", value):
        return look_up(whole[1])
    return re.sub(r"\$\{([^}]+)}", lambda match: str(look_up(match[1])), value)


def check(got, want, where):
    if isinstance(got, bytes):
        got = got.decode()
    if isinstance(want, dict) and "$contains" in want:
        assert isinstance(got, str) and want["$contains"] in got, where
    elif isinstance(want, dict):
        assert isinstance(got, dict), where
        for key, item in want.items():
            check(got.get(key), item, f"{where}.{key}")
    elif isinstance(want, list):
        assert isinstance(got, list) and len(got) == len(want), where
        for index, item in enumerate(want):
            check(got[index], item, f"{where}.{index}")
    else:
        assert got == want, where
