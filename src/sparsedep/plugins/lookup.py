"""Finding the file of a test, a model or a kind of output: ours, or the working folder's."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
# The folder of the Snakefile: a copy inside an installed package, or else the checkout.
WORKFLOW = PACKAGE / "_workflow" if (PACKAGE / "_workflow").is_dir() else PACKAGE.parents[1]


@dataclass(frozen=True)
class Folder:
    """A folder with one file for each test or model. `noun` is what messages call such a file.

    The folder has the same `name` in the package, in its extensions and in the working folder.
    Our files with the names in `giving_way` are newer than some users' files, which therefore win.
    """

    name: str
    noun: str
    giving_way: tuple[str, ...] = ()

    def built_in(self) -> list[str]:
        """List the names of the package's own files."""
        return sorted(name for name in _packaged(self.name) if not self.note_if_replaced(name))

    def own(self) -> list[str]:
        """List the names of the user's files. Some may be helpers that the others import."""
        return sorted(filter(self._has_own, (path.stem for path in Path(self.name).glob("*.py"))))

    def find(self, name: str) -> Path | None:
        """Find the file of this name, first in the package and then in the working folder."""
        if (path := _packaged(self.name).get(name)) and not self.note_if_replaced(name):
            return path
        return Path.cwd() / self.name / f"{name}.py" if self._has_own(name) else None

    def refuse_clashes(self, names: list[str]) -> None:
        """Refuse a user's file with a built-in name, as our result would be taken for its own."""
        for name in set(names) & set(self.own()) & set(self.built_in()):
            raise ValueError(
                f"{self.name}/{name}.py has the name of a built-in {self.noun}; rename the file"
            )

    def note_if_replaced(self, name: str) -> list[str]:
        """Say so if the user's file of this name runs although the package has one too."""
        if name not in self.giving_way or not self._has_own(name):
            return []
        return [f"Your {self.name}/{name}.py is used in place of the built-in test of that name."]

    def _has_own(self, name: str) -> bool:
        if not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII):
            return False
        return Path(self.name, f"{name}.py").is_file() and is_own(Path.cwd())


METHODS = Folder("methods", "test", giving_way=("kendall", "hoeffding", "chatterjee"))
MODELS = Folder("models", "model")


def kinds(section: str) -> dict[str, Path]:
    """Find the file of each kind of output: ours, or else the working folder's.

    `section` is "figures" or "tables".
    """
    folders = Path.cwd(), PACKAGE / "extensions", PACKAGE / "render"
    return files_in(*(folder / section for folder in folders))


def checks(root: Path) -> dict[str, Path]:
    """Find the file of each check of the library, in the workflow whose Snakefile is in `root`."""
    return files_in(root / "scripts/extensions/checks", root / "scripts/checks")


def files_in(*folders: Path) -> dict[str, Path]:
    """Map each name to its Python file in these folders. Names with a leading _ are helpers."""
    return {path.stem: path for folder in folders for path in folder.glob("[a-z]*.py")}


@cache
def _packaged(folder: str) -> dict[str, Path]:
    return files_in(PACKAGE / "extensions" / folder, PACKAGE / folder)


def is_own(path: Path) -> bool:
    """Tell whether a file is the user's own, that is, outside the package."""
    return not path.is_relative_to(PACKAGE)


def module_name(path: Path) -> str:
    """Give the dotted name of one of the package's files."""
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)


def shown(path: Path) -> str:
    """Name a file for a message, such as "methods/hc.py"."""
    return f"{path.parent.name}/{path.name}"
