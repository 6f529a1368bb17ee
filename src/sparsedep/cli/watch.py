"""A run of Snakemake, cut down to its progress, its errors and what it made."""

import queue
import re
import signal
import subprocess
import sys
import threading
import time
from collections import Counter
from collections.abc import Iterable
from itertools import chain
from pathlib import Path

from sparsedep.cli.progress import ProgressLine

QUIET_SECONDS = 30  # for which no job may end, before those that still run are named
PREAMBLE = re.compile(
    r"\A(?s:.*)^Building DAG of jobs...\n|^(Config file .* is extended|error:|warning:|note:) .*\n",
    re.M,
)


def run(command: list[str], folder: Path) -> int:
    """Run Snakemake in `folder`, and give its exit status.

    Standard output passes through, since that is where --dry-run, --summary and the like answer.
    """
    interrupted = []
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, errors="replace") as child:
        assert child.stderr
        signal.signal(signal.SIGINT, lambda *_: interrupted.append(True))  # Snakemake tidies up
        signal.signal(signal.SIGTERM, lambda *_: child.terminate())
        text = "".join(_followed(child.stderr))
    if interrupted:
        print("Finished jobs are kept for the next run.", file=sys.stderr)
        raise KeyboardInterrupt
    logs = re.search(r"^Complete log\(s\): (.+)", text, re.M)
    if "\nJob stats:" not in text:  # no job began, and Snakemake is brief about why
        sys.stderr.write(PREAMBLE.sub("", text))
    elif child.returncode == 0:
        print(*_summary(text, folder), sep="\n")
    else:
        if not re.search("^error: ", text, re.M):
            print(*text.splitlines()[-25:], sep="\n", file=sys.stderr)
        for log in re.findall(r"^Error in rule.*\n(?: .*\n)*? +log: (\S+)", text, re.M)[:1]:
            print(f"The job's log: {folder / log}", file=sys.stderr)
        print("The study stopped. Finished jobs are kept for the next run.", file=sys.stderr)
    if logs and "\nJob stats:" in text:
        print(f"Full log: {logs[1]}")
    return child.returncode if child.returncode >= 0 else 128 - child.returncode


class _Running:
    """The jobs that Snakemake has begun and not ended, by their numbers."""

    def __init__(self) -> None:
        self.jobs: dict[str, tuple[str, float]] = {}
        self.last_end, self._name = time.monotonic(), ""

    def read(self, line: str) -> bool:
        """Take in one of Snakemake's lines, and tell whether it ends a job."""
        if found := re.match(r"(?:local)?rule (\S+):$| +output: ([^,\n]+)", line):
            self._name = found[1] or found[2]
        elif line.startswith("Error in "):
            self._name = ""
        elif found := re.match(r" +jobid: (\d+)|Finished jobid: (\d+)", line):
            if found[1] and self._name:
                self.last_end = self.last_end if self.jobs else time.monotonic()
                self.jobs[found[1]] = self._name, time.monotonic()
                return False
            self.jobs.pop(found[1] or found[2], None)
            self.last_end = time.monotonic()
            return True
        return False

    def __str__(self) -> str:
        jobs = [f"{name} for {_duration(time.monotonic() - t)}" for name, t in self.jobs.values()]
        return "; ".join(jobs[:4]) + (f"; and {len(jobs) - 4} more" if jobs[4:] else "")


def _ticking(lines: Iterable[str]) -> Iterable[str | None]:
    """Pass the lines on, with a None for each second in which none came."""
    waiting: queue.Queue[str] = queue.Queue()
    threading.Thread(target=lambda: [*map(waiting.put, chain(lines, [""]))], daemon=True).start()
    while True:
        try:
            if not (line := waiting.get(timeout=1)):
                return
            yield line
        except queue.Empty:
            yield None


def _followed(lines: Iterable[str]) -> Iterable[str]:
    """Pass the lines on, and show progress: in place on a terminal, and elsewhere by tenths."""
    bar, start, tenths, said = ProgressLine(sys.stderr), time.monotonic(), 0, set()
    running, patience = _Running(), QUIET_SECONDS
    for line in _ticking(lines):
        if line is None:
            if running.jobs and time.monotonic() - running.last_end > patience:
                bar.show("")
                print(f"Still running: {running}", file=sys.stderr)
                patience *= 2
            continue
        yield line
        patience = QUIET_SECONDS if running.read(line) else patience
        if steps := re.match(r"(\d+) of (\d+) steps", line):
            done, total, spent = int(steps[1]), int(steps[2]), time.monotonic() - start
            left = (
                f", about {_duration(spent * (total - done) / done)} left" if done < total else ""
            )
            bar.show(text := f"{done:,} of {total:,} jobs in {_duration(spent)}{left}")
            if done == total or (not sys.stderr.isatty() and 10 * done // total > tenths):
                tenths = 10 * done // total
                print(text, file=sys.stderr)
        elif (
            re.match("(error|warning|note): ", line)
            and (cause := line.split(" (in a job of ")[0]) not in said
        ):
            said.add(cause)
            bar.show("")
            sys.stderr.write(line)
    bar.show("")


def _summary(text: str, folder: Path) -> Iterable[str]:
    """Name only what this run made, as other files in results/ may come from other settings."""
    outputs = re.findall(r"^ +output: ([^,\s]+)", text, re.M)
    made = [folder / output for output in outputs]
    for kind in ("figures", "tables", "power", "checks", "datasets"):
        if names := sorted(path.stem for path in made if path.parent == folder / "results" / kind):
            yield f"{kind.capitalize()} in {folder / 'results' / kind}/: {', '.join(names)}"
    if report := next((path for path in made if path.stem == "replication"), None):
        yield f"The report: {report.with_suffix('.pdf')}"
    if (claims := folder / "results/claims.md") in made:
        verdicts = Counter(re.findall(r"Verdict: \**([a-z ]+)", claims.read_text("utf-8")))
        counts = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common())
        yield f"The paper's claims: {counts}. See {claims}"


def _duration(seconds: float) -> str:
    return f"{seconds:.0f} s" if seconds < 100 else f"{seconds / 60:.0f} min"
