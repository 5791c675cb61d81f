"""Turns the forms of a scenario into the layers that the server takes."""

import codecs
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TypeAlias, TypedDict

from ._errors import MockmailError
from ._wire import to_json
from .inputs import ScenarioInput

__tracebackhide__ = True

Scenario: TypeAlias = ScenarioInput | str | os.PathLike[str]
"""A dictionary, YAML text, the name of a shipped scenario, or the Path of a file."""


class Layer(TypedDict):
    name: str
    source: str


def to_layers(scenarios: Iterable[Scenario], shipped: Mapping[str, str]) -> list[Layer]:
    return [_to_layer(scenario, shipped) for scenario in scenarios]


def to_body(layers: list[Layer]) -> bytes:
    return to_json({"layers": layers}).encode()


def _to_layer(scenario: object, shipped: Mapping[str, str]) -> Layer:
    if isinstance(scenario, Mapping):
        return Layer(name="scenario", source=to_json(dict(scenario)))
    if isinstance(scenario, os.PathLike):
        return Layer(name=os.fspath(scenario), source=_read(Path(scenario)))
    if not isinstance(scenario, str):
        raise MockmailError(f"a scenario is a dict, YAML text, a shipped name or a Path, not {scenario!r}")
    if scenario in shipped:
        return Layer(name=scenario, source=shipped[scenario])
    # YAML that sets anything has a colon, and no name has one.
    if ":" in scenario or "\n" in scenario or scenario in ("", "{}"):
        return Layer(name="scenario", source=scenario)
    raise MockmailError(f"no shipped scenario is called {scenario!r}; there are {', '.join(sorted(shipped))}. "
                        "For a file, give a pathlib.Path")


def _read(path: Path) -> str:
    try:
        data = path.read_bytes()
        return data.decode("utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
    except OSError as error:
        raise MockmailError(f"cannot read the scenario {path.absolute()}: {error.strerror}") from None
    except UnicodeDecodeError as error:
        raise MockmailError(f"the scenario {path.absolute()} is neither UTF-8 nor UTF-16: {error}") from None
