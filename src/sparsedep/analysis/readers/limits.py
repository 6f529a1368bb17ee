"""How large an input may be. Sizes are those after decompression."""

MAX_ROWS = 20_000_000
MAX_TEXT_BYTES = 8 * 10**9
MAX_LINE_BYTES = 4 * 10**6
MAX_WORKBOOK_BYTES = 500 * 10**6
MAX_SHEET_CELLS = 50_000_000

# The header must be among this many lines at the top.
HEAD_LINES = 1000


def too_many_rows() -> ValueError:
    return ValueError(f"more than {MAX_ROWS:,} rows, which is the size limit")


def too_large(what: str, limit: int) -> ValueError:
    return ValueError(f"{what} is over the size limit of {limit / 10**6:,.0f} MB")
