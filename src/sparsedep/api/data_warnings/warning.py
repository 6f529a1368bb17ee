"""What every check of a user's data returns, and how it words an option."""

from dataclasses import dataclass


@dataclass(frozen=True)
class DataWarning:
    """Why the result may mislead. The message names the cause and the cure."""

    kind: str
    message: str


def option(name: str, value: str, for_command: bool) -> str:
    """Write a setting as the command line takes it, or else as a Python argument."""
    return f"--{name} {value}" if for_command else f'{name}="{value}"'
