"""What all formats agree on about a user's text."""

import unicodedata


def named(characters: str) -> str:
    """Name characters for a message, such as "≈ (U+2248 ALMOST EQUAL TO)"."""
    codes = (f"U+{ord(char):04X} {unicodedata.name(char, '')}".strip() for char in characters)
    shown = (char if char.isprintable() else "" for char in characters)
    return ", ".join(f"{char} ({code})".strip() for char, code in zip(shown, codes, strict=True))
