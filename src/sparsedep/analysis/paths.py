"""Check where an output is to go, before the data are read."""

import os
from collections.abc import Iterable
from pathlib import Path

FORMATS = ("png", "pdf", "svg")


def check_path(what: str, path: str | Path, inputs: Iterable[str]) -> None:
    """Raise ValueError if `what` cannot or must not be written there."""
    path = Path(path)
    if path.exists() and any(Path(file).exists() and path.samefile(file) for file in inputs):
        raise ValueError(f"{what} would overwrite the input file {path}")
    if str(path) == "-" or (path.exists() and not path.is_file()):
        kind = "a folder" if path.is_dir() else "no ordinary file"
        raise ValueError(f"cannot write {what}: {path} is {kind}")
    if not path.parent.is_dir():
        raise ValueError(f"cannot write {what}: there is no folder {path.parent}")
    if not os.access(path.parent, os.W_OK):
        raise ValueError(f"cannot write {what}: the folder {path.parent} is read-only")


def check_plot_path(path: str | Path, inputs: Iterable[str]) -> str:
    """Raise ValueError if a plot cannot be written there, and otherwise return its format."""
    check_path("the plot", path, inputs)
    name, image_format = Path(path).name, Path(path).suffix.lower().lstrip(".")
    if image_format not in FORMATS:
        raise ValueError(f"the plot's name must end in .{', .'.join(FORMATS)}, not {name!r}")
    return image_format
