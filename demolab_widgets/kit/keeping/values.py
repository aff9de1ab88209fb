"""Values as JSON, and back. Only the kinds named here, and those of scenario files, are built."""

import hashlib
import json
import re
from collections.abc import Mapping
from types import ModuleType
from typing import Any

import numpy as np

from ...compute import ModelError
from ...compute.saving import Savable

UNSAVED = {"kind": "unsaved"}  # Stands for a value that holds code, or is of no known kind.
_TEXT_OR_INFINITY = re.compile(r'("(?:\\.|[^"\\])*")|Infinity')


def _scenario_codec() -> ModuleType:
    """It loads every kind of model, which a lesson without models should not wait for."""
    from ...files.scenarios import codec

    return codec


def encode(value: Any) -> Any:
    """A value as dicts, lists, text, numbers, booleans and None."""
    if isinstance(value, np.generic):
        return value.item()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, np.ndarray):
        return {"kind": "array", "value": value.tolist()}
    if isinstance(value, Savable):
        try:
            return {"kind": "scenario part", "value": _scenario_codec().encode(value)}
        except ValueError:
            return UNSAVED
    if isinstance(value, Mapping):
        return {"kind": "table", "value": {str(key): encode(item) for key, item in value.items()}}
    if isinstance(value, tuple | list):
        return [encode(item) for item in value]
    return UNSAVED


def decode(saved: Any) -> Any:
    """The value that `encode` was given, with any list or named tuple as a plain tuple."""
    if isinstance(saved, list):
        return tuple(decode(item) for item in saved)
    if not isinstance(saved, dict):
        return saved
    kind, value = saved.get("kind"), saved.get("value")
    if kind == "array":
        return np.array(value, dtype=float)
    if kind == "scenario part":
        return (
            value if isinstance(value, str) else _scenario_codec().decode(value, "the saved work")
        )
    if kind == "table" and isinstance(value, dict):
        return {key: decode(item) for key, item in value.items()}
    raise ModelError(f"Saved work cannot hold a value of the kind {kind!r}.")


def as_json(state: Any) -> str:
    """JSON has no word for infinity, so that is written as a number too large for a float."""
    text = json.dumps(state, separators=(",", ":"))
    if "Infinity" not in text:
        return text
    return _TEXT_OR_INFINITY.sub(lambda found: found[1] or "1e999", text)


def digest(state: Any) -> str:
    """A short text that is the same only for the same state."""
    return hashlib.sha256(json.dumps(state, sort_keys=True).encode()).hexdigest()[:12]
