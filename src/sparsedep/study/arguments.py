"""Carrying a job's arguments to its script, as JSON."""

import json
from collections.abc import Mapping
from dataclasses import is_dataclass
from pathlib import Path
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints


def plain(value: object) -> Any:
    """Turn a value into what JSON can hold. A path is known by its name alone."""

    def part(each: Any) -> object:
        return each.name if isinstance(each, Path) else vars(each)

    return json.loads(json.dumps(value, default=part))


def span(part: str) -> range:
    """Give the numbers of the replicates or draws in a part such as "0-200"."""
    start, stop = map(int, part.split("-"))
    return range(start, stop)


def typed(kind: Any, value: Any) -> Any:
    """Read back what `plain` gave, as a value of the type `kind`."""
    origin, parts = get_origin(kind), get_args(kind)
    if origin is UnionType:  # of plain values, or of a dataclass and None
        return None if value is None else typed(parts[0], value)
    if is_dataclass(kind) and isinstance(kind, type):
        hints = get_type_hints(kind)
        return kind(**{name: typed(hints[name], item) for name, item in value.items()})
    if origin in (dict, Mapping):
        return {name: typed(parts[1], item) for name, item in value.items()}
    if origin is list or (origin is tuple and parts[-1] is ...):
        return origin(typed(parts[0], item) for item in value)
    if origin is tuple:
        return tuple(map(typed, parts, value))
    if kind is range:
        return span(value)
    return Path(value) if kind is Path else value
