"""Which tests exist: one per file of `methods/`, described without importing it."""

import ast
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

ALTERNATIVES = ("greater", "less", "two-sided")
MARGINS = ("any", "normal", "standard normal")
FOLDER = Path(__file__).parent / "methods"


@dataclass(frozen=True)
class Traits:
    """What a test's file declares. docs/extending.md explains each constant."""

    style: dict[str, Any]
    oracle: bool  # `statistic` takes the true mixture
    exact: bool  # the file defines `pvalue`
    margins: str = "standard normal"
    resamples: int = 999
    min_n: int = 3
    signed: bool = False
    public: bool = True


def all_names() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("[a-z]*.py"))


def names() -> list[str]:
    """The tests offered by the API and the command line."""
    return [name for name in all_names() if traits(name).public]


@cache
def traits(name: str) -> Traits:
    if name not in all_names():
        raise ValueError(f"unknown method {name!r}; choose from {', '.join(names())}")
    path = FOLDER / f"{name}.py"
    body = ast.parse(path.read_bytes(), path).body
    functions = {node.name: node for node in body if isinstance(node, ast.FunctionDef)}
    if "statistic" not in functions:
        raise ValueError(f"{path} must define statistic(sample)")
    declared = _constants(path, body)
    if declared.get("margins", MARGINS[0]) not in MARGINS:
        raise ValueError(f"{path}: MARGINS must be one of {MARGINS}")
    return Traits(
        style={"label": name, **declared.pop("style", {})},
        oracle=any(each.arg == "mixture" for each in functions["statistic"].args.args),
        exact="pvalue" in functions or "pvalue" in _other_names(body),
        **declared,
    )


def _other_names(body: list[ast.stmt]) -> list[str]:
    """The names that a file imports or assigns."""
    imports = [each for node in body if isinstance(node, ast.ImportFrom) for each in node.names]
    targets = [each for node in body if isinstance(node, ast.Assign) for each in node.targets]
    return [each.asname or each.name for each in imports] + list(map(ast.unparse, targets))


def _constants(path: Path, body: list[ast.stmt]) -> dict[str, Any]:
    found = {}
    for node in body:
        match node:
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(
                ast.Name(name), _, ast.expr() as value
            ) if name in ("STYLE", "MARGINS", "RESAMPLES", "MIN_N", "SIGNED", "PUBLIC"):
                try:
                    found[name.lower()] = ast.literal_eval(value)
                except ValueError:
                    raise ValueError(f"{path}: {name} must be a plain literal") from None
    return found
