"""The parts of a page, as plain text that each format escapes for itself."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Table:
    """A table whose cells are already text. The fields after `rows` guide its typesetting."""

    caption: str
    header: list[str]
    rows: list[list[str]]
    title: str = ""  # tells it from its sister tables where there is no caption
    note: str = ""  # follows the caption, and is shown even where there is none
    keys: int = 1  # how many columns name a row, and are repeated if the table is split
    turnable: bool = False  # whether it reads as well with rows and columns exchanged

    @property
    def legend(self) -> str:
        """The caption, followed by the note."""
        return f"{self.caption} {self.note}".strip()


@dataclass(frozen=True)
class Heading:
    """A heading. Its depth is 1 for the title of the page."""

    depth: int
    text: str


@dataclass(frozen=True)
class Image:
    """A picture, which only the HTML form of a page shows."""

    png: bytes


Block = Table | Heading | Image | str
