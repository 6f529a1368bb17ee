"""The record beside each result, which says what it was made from. docs/running.md explains it.

A result's *recipe* is a digest of its job's settings and code, and of the recipes of its inputs.
A result may be used only if its record has the recipe that is wanted now, and its checksum.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from sparsedep.files import write_text

FORMAT_VERSION = 1
BLOCKS, BLOCK_BYTES = 1024, 4096  # what is read of a large array
MADE_WITH = ("code", "own_code", "packages")
OUTDATED = "was made from other settings or code than this run asks for"


def path_of(result: Path) -> Path:
    """Name the record of a result. The formats of one figure or table share theirs."""
    return result.with_suffix(".record")


def read(result: Path) -> dict[str, Any]:
    """Read a result's record, which is empty if it is missing or damaged."""
    try:
        record = json.loads(path_of(result).read_bytes())
    except (OSError, ValueError):
        return {}
    return record if isinstance(record, dict) and {"recipe", "checksums"} <= record.keys() else {}


def write(outputs: Sequence[Path], facts: Mapping[str, object]) -> None:
    """Record a job's outputs as they are now, with the `facts` of how they were made."""
    checksums = {file.name: checksum(file) for file in outputs}
    record = {"format_version": FORMAT_VERSION, **facts, "checksums": checksums}
    write_text(path_of(outputs[0]), json.dumps(record, indent=1, ensure_ascii=False) + "\n")


def fault(result: Path, recipe: str | None = None) -> str | None:
    """Say why a result cannot be used, or give None if it is whole and has any `recipe` given."""
    if not (record := read(result)):
        return "has no record of what it was made from"
    if recipe and record.get("accepted", record["recipe"]) != recipe:  # `accepted` is by --touch
        return OUTDATED
    if result.exists() and record["checksums"].get(result.name) != checksum(result):
        return "was cut short or changed after it was made"
    return None


def checksum(file: Path) -> str:
    """Give a file's SHA-256. A large array counts only by its size and evenly spread blocks."""
    size = file.stat().st_size
    with file.open("rb", buffering=0) as stream:
        if file.suffix != ".npy" or size < 4 * BLOCKS * BLOCK_BYTES:
            return hashlib.file_digest(stream, "sha256").hexdigest()
        sampled = hashlib.sha256(str(size).encode())
        for block in range(BLOCKS):
            stream.seek(block * (size - BLOCK_BYTES) // (BLOCKS - 1))
            sampled.update(stream.read(BLOCK_BYTES))
        return sampled.hexdigest()


def joined(records: Iterable[Mapping[str, Any]]) -> dict[str, dict[str, str]]:
    """Gather the digests of our code and of the user's, and the packages, of several records.

    Where --touch has accepted a result under another digest or version, `touched` has the one that
    really made it.
    """
    found: dict[str, dict[str, str]] = {key: {} for key in (*MADE_WITH, "touched")}
    for record in records:
        for key, entries in found.items():
            entries |= record.get(key, {})
    if not found["touched"]:
        del found["touched"]
    return {key: dict(sorted(entries.items())) for key, entries in found.items()}
