"""Applying the config's JSON schema, with messages that name the key and what it allows."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jsonschema

from sparsedep.plugins.lookup import METHODS, MODELS, checks, kinds
from sparsedep.plugins.variants import as_meant
from sparsedep.study import config_files

UNQUOTED = {"True": "on", "None": "null"}  # keys that YAML reads as values
# Checks that released configs name but that no longer exist, each with the reason.
RETIRED_CHECKS = {"markov_constant": "the constant that it measured is now proved"}
LIMITS = {
    "minimum": "at least",
    "exclusiveMinimum": "above",
    "maximum": "at most",
    "exclusiveMaximum": "below",
}


def checked(
    config: Mapping[str, Any], root: Path, saved: Sequence[Mapping[str, Any]] = ()
) -> Mapping[str, Any]:
    """Check the config against the schema, and give it with its numbers read as numbers.

    It may also name the tests and models of the `saved` experiments, which need no file.
    """
    schema = config_files.read(root / "workflow/schemas/config.schema.yaml")
    tests = [*METHODS.built_in(), *METHODS.own(), *(t for each in saved for t in each["tests"])]
    tests += list(found) if isinstance(found := config.get("variants"), Mapping) else []
    models = [*MODELS.built_in(), *MODELS.own(), *(each["model"] for each in saved)]
    # The files that exist are the choices. YAML aliases share these nodes, so one edit reaches all.
    schema["$defs"]["test"]["enum"] = tests = list(dict.fromkeys(tests))
    schema["$defs"]["test_or_default"]["enum"] = ["default", *tests]
    schema["$defs"]["model"]["enum"] = list(dict.fromkeys(models))
    schema["$defs"]["check"]["enum"] = sorted({*checks(root), *RETIRED_CHECKS})
    for kind in ("figure", "table"):
        schema["$defs"][f"{kind}_kind"]["enum"] = sorted(kinds(f"{kind}s"))

    config = _typed(config, schema)
    for error in jsonschema.Draft202012Validator(schema).iter_errors(config):
        key = "".join(f"[{p}]" if isinstance(p, int) else f".{p}" for p in error.absolute_path)
        raise ValueError(f"{key[1:] or 'top level'}: {_explain(error)}")
    return config


def listed(value: Any) -> tuple[Any, ...]:
    """Give the values of a key that takes either one or a list."""
    return tuple(value) if isinstance(value, list) else (value,)


def check_among(key: str, value: object, allowed: Sequence[object]) -> None:
    """Refuse a value whose choices the schema cannot know."""
    if value not in allowed:
        raise ValueError(f"{key}: {value!r} is not one of {', '.join(map(str, allowed))}")


def _typed(value: Any, schema: Any) -> Any:
    """YAML reads 1e6 as text, and the command line gives 1000000.0 or text: convert them all."""
    if not isinstance(schema, dict):
        return value
    if isinstance(value, Mapping):
        known, other = schema.get("properties", {}), schema.get("additionalProperties")
        named = {UNQUOTED.get(repr(key), str(key)): item for key, item in value.items()}
        return {
            key: _typed(item, known.get(key, other))
            for key, item in named.items()
            if not _is_null(item, known.get(key, other))
        }
    if isinstance(value, list):
        return [_typed(item, schema.get("items")) for item in value]
    types = schema.get("type", [])
    if "boolean" in types and str(value).lower() in ("true", "false"):
        return str(value).lower() == "true"
    if ("integer" in types or "number" in types) and type(value) in (str, float):
        if "string" in types:  # a model's parameter: only text that spells a number is converted
            return as_meant(value) if "number" in types else value
        try:
            number = float(value)
        except ValueError:
            return value
        if not math.isfinite(number):
            return str(value)
        return int(number) if "integer" in types and number.is_integer() else number
    return value


def _is_null(value: Any, schema: Any) -> bool:
    """Null removes an entry at any depth. Snakemake's command line gives it as text."""
    takes_text = isinstance(schema, dict) and "string" in schema.get("type", [])
    return value is None or (value == "null" and not takes_text)


def _explain(error: Any) -> str:
    schema, value = error.schema, error.instance
    if error.validator == "additionalProperties":
        unknown = next(key for key in value if key not in schema["properties"])
        return f"unknown key {unknown!r}; the keys are {', '.join(schema['properties'])}"
    if error.validator == "enum":
        return f"{value!r} is not one of {', '.join(map(str, schema['enum']))}"
    if error.validator in LIMITS:
        allowed = [
            f"{words} {schema[limit]:,}" for limit, words in LIMITS.items() if limit in schema
        ]
        return f"{value} is out of range; it must be {' and '.join(allowed)}"
    if error.validator == "pattern":
        return f"{value!r} is not allowed; use {schema['description']}"
    if error.validator == "uniqueItems":
        return f"{next(each for each in value if value.count(each) > 1)!r} is repeated"
    return error.message
