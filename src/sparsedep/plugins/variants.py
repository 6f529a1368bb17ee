"""The config's `variants`: tests that run another's file with some constants."""

import re
from collections.abc import Iterable, Mapping
from importlib import import_module
from pathlib import Path
from typing import Any

_defined: dict[str, Any] = {}


class Unquoted(str):
    """Text from the command line, which gives every number as text."""


def define(variants: Mapping[str, Mapping[str, Any]]) -> None:
    """Make these the variants of this process, as the study and each of its jobs do."""
    _defined.clear()
    _defined.update(variants)


def defined() -> Mapping[str, Mapping[str, Any]]:
    """Give the study's variants, or else those in the working folder's config."""
    if _defined or not (file := Path("config/config.yaml")).is_file():
        return _defined
    if b"variants" not in file.read_bytes():  # spares the other commands the import of YAML
        return {}
    found = import_module("sparsedep.study.config_files").read(file).get("variants")
    entries = found.items() if isinstance(found, Mapping) else ()
    return {
        name: {key: as_meant(value) for key, value in entry.items()}
        for name, entry in entries
        if isinstance(entry, Mapping) and "test" in entry
    }


def variants_among(tests: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Give the definition of each of these tests that is one of the study's variants."""
    return {name: dict(_defined[name]) for name in tests if name in _defined}


def as_meant(value: Any) -> Any:
    """Read a constant or a parameter as the number that it spells, since YAML takes 1e6 for text.

    Text in quotes stays text if the number would be written otherwise, as '007' and '1.10' would.
    """
    if not isinstance(value, str) or not re.fullmatch(
        r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", value
    ):
        return value
    number = int(float(value)) if float(value).is_integer() else float(value)
    plain = value in (str(number), str(float(value))) or "e" in value.lower()
    return number if plain or isinstance(value, Unquoted) else value
