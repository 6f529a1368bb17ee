"""Reading a config's YAML, and finding what YAML would silently read in a way not meant."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml

from sparsedep.plugins.variants import Unquoted

LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


def read(file: str | Path) -> dict[str, Any]:
    """Read a file of YAML. A ValueError names the file and the line at fault."""
    try:
        found = yaml.load(Path(file).read_bytes(), LOADER) or {}
    except yaml.MarkedYAMLError as error:
        marks = [mark.line + 1 for mark in (error.context_mark, error.problem_mark) if mark]
        lines = " to ".join(map(str, dict.fromkeys(marks)))
        raise ValueError(f"{file}, line {lines}: this is not valid YAML: {error.problem}") from None
    except yaml.YAMLError:
        raise ValueError(f"{file} is not text in UTF-8, as a config must be") from None
    if not isinstance(found, dict):
        raise ValueError(f"{file} must hold keys with their values, such as `n: 1000`")
    return found


def extensions(root: Path) -> dict[str, Any]:
    """Read the extensions.yaml of the workflow in `root`, which the paper can do without."""
    return read(file) if (file := root / "config/extensions.yaml").exists() else {}


def shipped(root: Path) -> dict[str, Any]:
    """Read the config of the workflow in `root`: config.yaml, merged over extensions.yaml."""
    return merged(extensions(root), read(root / "config/config.yaml"))


def merged(*configs: Mapping[str, Any]) -> dict[str, Any]:
    """Merge configs as Snakemake does: mappings key by key, with later values replacing earlier."""
    result: dict[str, Any] = {}
    for key, value in (item for config in configs for item in config.items()):
        before = result.get(key) if isinstance(result.get(key), Mapping) else {}
        result[key] = merged(before or {}, value) if isinstance(value, Mapping) else value
    return result


def unquoted(config: Any, typed: Any) -> Any:
    """Mark the text in a config that was `typed` on the command line, where all is text."""
    if isinstance(config, Mapping) and isinstance(typed, Mapping):
        return {key: unquoted(value, typed.get(key)) for key, value in config.items()}
    if isinstance(config, list) and config == typed:
        return [unquoted(each, each) for each in config]
    return Unquoted(config) if isinstance(config, str) and config == typed else config


def pitfalls(file: str | Path) -> list[str]:
    """Describe each key that a file gives twice, and each number that is read as octal."""
    try:
        found = _pitfalls(yaml.compose(Path(file).read_bytes(), LOADER))
        return [f"{file}, {text}" for text in dict.fromkeys(found)]
    except (OSError, yaml.YAMLError):  # Snakemake has read it, so it is JSON or a template
        return []


def _pitfalls(node: yaml.Node | None) -> Iterator[str]:
    if isinstance(node, yaml.MappingNode):
        lines: dict[str, int] = {}
        for key, value in node.value:
            name, line = str(key.value), key.start_mark.line + 1
            if name in lines and name != "<<":
                yield f"lines {lines[name]} and {line}: `{name}` is given twice; the first is lost"
            lines[name] = line
            yield from _pitfalls(value)
    elif isinstance(node, yaml.SequenceNode):
        for item in node.value:
            yield from _pitfalls(item)
    elif node and node.tag.endswith(":int") and re.fullmatch("0[0-7_]+", node.value):
        line, digits = node.start_mark.line + 1, node.value.replace("_", "")
        if int(digits, 8) != int(digits):
            yield f"line {line}: YAML reads {node.value} as {int(digits, 8)}; drop the leading zero"
