"""Converts between Python's values and the control API's."""

import json
import re
from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass
from datetime import date, datetime, timedelta
from types import UnionType
from typing import Any, TypeVar, Union, cast, get_args, get_origin
from urllib.parse import quote, urlencode

from ._errors import MockmailError

__tracebackhide__ = True

T = TypeVar("T")


def to_json(value: object) -> str:
    try:
        return json.dumps(value, default=_to_text, ensure_ascii=False, allow_nan=False)
    except (TypeError, ValueError) as error:
        raise MockmailError(f"cannot send this to mockmail: {error}") from None


def to_query(values: Mapping[str, object]) -> str:
    return urlencode({name: _to_text(value) if isinstance(value, timedelta) else value
                      for name, value in values.items() if value is not None})


def to_segment(name: str | int) -> str:
    """Makes an id or a name one part of a path, whatever it holds."""
    if name in ("", ".", ".."):
        raise MockmailError(f"{name!r} is not an id or a name")
    return quote(str(name), safe="")


def _to_text(value: object) -> str:
    if isinstance(value, timedelta):
        seconds, rest = divmod(value, timedelta(seconds=1))
        return f"{value // timedelta(microseconds=1)}us" if rest else f"{seconds}s"
    if isinstance(value, date):
        return value.isoformat()
    raise TypeError(f"{value!r} has no form in JSON")


def decode(kind: type[T], data: object) -> T:
    """Makes one of the classes in replies. Fields that it does not know are left out."""
    return cast(T, _decode_object(kind, data))


def _decode(kind: Any, data: Any) -> object:
    origin, arguments = get_origin(kind), get_args(kind)
    if data is None:
        return None
    if origin in (Union, UnionType):  # always X | None
        return _decode(arguments[0], data)
    if origin is list:
        return [_decode(arguments[0], item) for item in data]
    if origin is dict:
        return {key: _decode(arguments[1], item) for key, item in data.items()}
    if is_dataclass(kind):
        return _decode_object(kind, data)
    # Not `kind is datetime`: while freezegun is at work, that name stands for another class.
    if hasattr(kind, "fromisoformat"):
        return _decode_time(data)
    return data


def _decode_object(kind: Any, data: object) -> object:
    if not isinstance(data, dict):
        raise MockmailError(f"the server's {kind.__name__} is {data!r:.200}, and not an object")
    values = {}
    for field in fields(kind):
        wire = field.metadata.get("wire", field.name)
        if wire not in data and field.default is MISSING:
            raise MockmailError(f"the server's {kind.__name__} has no {wire!r}: is it older than this package?")
        values[field.name] = _decode(field.type, data.get(wire))
    return kind(**values)


def _decode_time(text: str) -> datetime:
    """Reads RFC 3339 with nanoseconds. It rounds up, so that setting the clock to a step's time reaches that step."""
    fraction = re.search(r"\.(\d+)", text)
    whole = datetime.fromisoformat(re.sub(r"\.\d+", "", text).replace("Z", "+00:00"))
    nanoseconds = int(fraction[1].ljust(9, "0")) if fraction else 0
    return whole + timedelta(microseconds=(nanoseconds + 999) // 1000)
