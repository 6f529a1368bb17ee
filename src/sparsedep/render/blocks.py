"""The parts of a page, as plain text that each format escapes for itself."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Table:
    """A table whose cells are already text."""

    caption: str
    header: list[str]
    rows: list[list[str]]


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
