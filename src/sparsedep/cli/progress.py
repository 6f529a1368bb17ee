"""One line of progress on a terminal."""

import time
from typing import TextIO

QUIET_SECONDS = 1.0  # a short run shows nothing
REDRAW_SECONDS = 0.1


class ProgressLine:
    """Shows how many draws a method has made, when called with (method, done, total).

    It writes nothing unless the stream is a terminal.
    """

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._next_draw = time.monotonic() + QUIET_SECONDS
        self._first: dict[str, tuple[float, int]] = {}
        self._width = 0

    def __call__(self, method: str, done: int, total: int) -> None:
        now = time.monotonic()
        since, already = self._first.setdefault(method, (now, done))
        if now < self._next_draw:
            return
        self._next_draw = now + REDRAW_SECONDS
        text = f"{method}: {done:,} of {total:,} draws"
        if done > already:
            left = (now - since) * (total - done) / (done - already)
            text += f", {left:.0f} s left" if left < 120 else f", {left / 60:.0f} min left"
        self.show(text)

    def show(self, text: str) -> None:
        """Replace the line; an empty text clears it."""
        if self._stream.isatty() and (text or self._width):
            self._stream.write(f"\r{text:{self._width}}\r")
            self._stream.flush()
            self._width = len(text)
