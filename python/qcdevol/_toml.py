"""A dict as TOML text, so that it is read by the same rules as a scenario's file."""

from __future__ import annotations

import json
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._arguments import is_path, wrong_type


def document(keys: Mapping[Any, Any]) -> str:
    """A key whose value is None is left out."""
    return "\n".join(_pairs(keys, ""))


def _pairs(table: Mapping[Any, Any], prefix: str) -> list[str]:
    return [
        f"{_string(str(key))} = {_value(value, f'{prefix}{key}')}"
        for key, value in table.items()
        if value is not None
    ]


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", r"\u007f")


def _value(value: Any, key: str) -> str:
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if is_path(value):
        return _string(os.fsdecode(value))
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_pairs(value, f"{key}.")) + " }"
    if isinstance(value, Iterable):
        return "[" + ", ".join(_value(item, key) for item in value) + "]"
    raise wrong_type(key, value, "a number, a string, a list or a dict")
