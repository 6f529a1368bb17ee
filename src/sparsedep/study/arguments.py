"""Carrying a rule's inputs, wildcards and params to its script, by name."""

import json
from collections.abc import Callable, Sequence
from dataclasses import fields, is_dataclass
from pathlib import Path
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints


def as_json(settings: object) -> str:
    """Write settings as JSON. A dataclass becomes an object, without the fields at a default."""

    def stated(part: Any) -> dict[str, object]:
        values = ((field, getattr(part, field.name)) for field in fields(part))
        return {field.name: value for field, value in values if value != field.default}

    return json.dumps(settings, default=stated, ensure_ascii=False)


def by_name(words: Sequence[str]) -> dict[str, list[str]]:
    """Group a command line under its options.

    >>> by_name(["--data", "a.npy", "--ranks", "--null", "b.npy", "c.npy"])
    {'data': ['a.npy'], 'ranks': [], 'null': ['b.npy', 'c.npy']}
    """
    found: dict[str, list[str]] = {}
    values: list[str] = []
    for word in words:
        if word.startswith("--"):
            values = found[word.removeprefix("--")] = []
        else:
            values.append(word)
    return found


def for_function(function: Callable[..., None], given: dict[str, list[str]]) -> dict[str, Any]:
    """Convert each option to the type with which `function` annotates that argument."""
    hints = get_type_hints(function)
    return {name: _from_words(hints[name], words) for name, words in given.items()}


def from_json(kind: Any, text: str) -> Any:
    """Read back what `as_json` wrote, as a value of the type `kind`."""
    return _typed(kind, json.loads(text))


def span(part: str) -> range:
    """Give the numbers of the replicates or draws in a part such as "0-200"."""
    start, stop = map(int, part.split("-"))
    return range(start, stop)


def _from_words(kind: Any, words: list[str]) -> Any:
    if kind == list[Path]:
        return [Path(word) for word in words]
    if kind == Path | None:
        return Path(words[0]) if words else None
    (word,) = words
    if kind is range:
        return span(word)
    return kind(word) if kind in (Path, str, int, float) else from_json(kind, word)


def _typed(kind: Any, value: Any) -> Any:
    origin, parts = get_origin(kind), get_args(kind)
    if origin is UnionType:  # of plain values, or of a dataclass and None
        return None if value is None else _typed(parts[0], value)
    if is_dataclass(kind) and isinstance(kind, type):
        hints = get_type_hints(kind)
        return kind(**{name: _typed(hints[name], item) for name, item in value.items()})
    if origin is dict:
        return {name: _typed(parts[1], item) for name, item in value.items()}
    if origin is list or (origin is tuple and parts[-1] is ...):
        return origin(_typed(parts[0], item) for item in value)
    if origin is tuple:
        return tuple(map(_typed, parts, value))
    return Path(value) if kind is Path else value
