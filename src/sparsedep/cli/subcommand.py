"""The parser of a subcommand, which may read its arguments in a way of its own."""

import argparse
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

Reader = Callable[[argparse.ArgumentParser, Sequence[str]], argparse.Namespace]


class Subcommand(argparse.ArgumentParser):
    """A subparser that hands all its arguments to `read(parser, arguments)`.

    On their own, argparse's subparsers can neither mix files with options nor pass `--help` on.
    """

    def __init__(self, *, read: Reader = argparse.ArgumentParser.parse_args, **rest: Any) -> None:
        super().__init__(**rest)
        self._read = read
        self._reading = False

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> tuple[Any, list[str]]:
        if self._reading:  # argparse's other ways of parsing come back here
            return super().parse_known_args(args, namespace)
        self._reading = True
        try:
            return self._read(self, args), []
        finally:
            self._reading = False


Commands: TypeAlias = "argparse._SubParsersAction[Subcommand]"
