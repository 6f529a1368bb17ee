"""Give one spelling to the values that programs write in several ways.

A workbook or a Parquet file stores a number, a time or a truth value, and not its spelling. So
its cells can only be compared with those of a text file once both are spelled alike.
"""

import re
from collections import Counter
from datetime import UTC, datetime

MIDNIGHT = " 00:00:00"

_TRUTH = {"TRUE": "True", "true": "True", "FALSE": "False", "false": "False"}
_WHOLE_FLOAT = re.compile(r"-?\d+\.0")
_LARGE_FLOAT = re.compile(r"-?\d(\.\d+)?e\+\d\d")  # R writes the position 100000 as 1e+05
_TIME = re.compile(
    r"(?:(?P<day>\d{4}-\d\d-\d\d)[T ])?(?P<clock>\d\d:\d\d:\d\d)(?P<fraction>\.\d+)?"
    r"(?P<zone>Z|[+-]\d\d:?\d\d)?"
)
_INSTANT = re.compile(
    r"(?P<time>\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d)?)(?P<fraction>\.\d+)?"
    r" ?(?P<zone>Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?"
)


def spell_number(value: float) -> str:
    """Spell a stored number exactly, and a whole one without a point. NaN is an empty cell."""
    return "" if value != value else repr(value).removesuffix(".0")


def spell_time(cell: str) -> str:
    """Spell an ISO time without idle zeros. Any other cell is returned as it is.

    >>> spell_time("2020-01-31T08:30:00.500Z")
    '2020-01-31 08:30:00.5+00:00'
    """
    if not (time := _TIME.fullmatch(cell)):
        return cell
    day, clock, fraction, zone = time.groups("")
    if zone:
        zone = "+00:00" if zone == "Z" else f"{zone[:3]}:{zone[-2:]}"
    return f"{day} {clock}{fraction.rstrip('0').rstrip('.')}{zone}".lstrip()


def canonical(cell: str) -> str:
    """Return the spelling by which a cell is compared with others.

    >>> [canonical(cell) for cell in ("7157.0", "TRUE", "2020-01-31T00:00:00.000", "007")]
    ['7157', 'True', '2020-01-31', '007']
    """
    if _WHOLE_FLOAT.fullmatch(cell):
        return cell.removesuffix(".0")
    if _LARGE_FLOAT.fullmatch(cell):
        return spell_number(float(cell))
    return _TRUTH.get(cell) or _instant(cell) or spell_time(cell)


def _instant(cell: str) -> str | None:
    """Spell a day and time, in UTC if it has a zone. Return None for any other cell.

    >>> _instant("2020-01-31T01:30+01:00"), _instant("2020-01-31 00:30:00.000Z")
    ('2020-01-31 00:30:00 UTC', '2020-01-31 00:30:00 UTC')
    """
    if not (found := _INSTANT.fullmatch(cell)):
        return None
    written, fraction, zone = found.groups("")
    try:
        time = datetime.fromisoformat(written + ("Z" if zone.isalpha() else zone))
        time = time.astimezone(UTC) if zone else time
    except (ValueError, OverflowError):
        return None
    spelled = str(time)[:19] + fraction.rstrip("0").rstrip(".")
    return spelled.removesuffix(MIDNIGHT) + (" UTC" if zone else "")


def canonical_ids(cells: list[str]) -> list[str]:
    """Respell a column of ids, except those that this would make the same as another in it."""
    text = "\n".join(["", *cells, ""])
    # Most columns hold no such value, and a search of their whole text shows that quickly.
    traces = (".0\n", "e+", *(f"\n{word}\n" for word in _TRUTH))
    times = (re.search(pattern, text) for pattern in (r":\d\d:\d\d", r"-\d\d[T ]\d\d:"))
    if not (any(trace in text for trace in traces) or any(times)):
        return cells
    spellings = {cell: canonical(cell) for cell in set(cells)}
    if len(set(spellings.values())) < len(spellings):
        uses = Counter(spellings.values())
        spellings = {cell: new if uses[new] == 1 else cell for cell, new in spellings.items()}
    return list(map(spellings.__getitem__, cells))
