"""What a run says and does once its jobs are chosen, and before the first begins."""

import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from sparsedep.study import reruns, tidying
from sparsedep.study.config import Config
from sparsedep.study.job import Job
from sparsedep.study.plan import PROVENANCE, Plan


@dataclass
class Start:
    """Of the jobs that a run has `asked` for, some are `coming`, and some of those are `stale`.

    A stale job's outputs exist, but disagree with the plan. The flags tell of Snakemake's options.
    """

    plan: Plan
    results: Path
    asked: list[Job]
    coming: list[Job]
    stale: list[Job]
    dry_run: bool = False
    touch: bool = False
    in_storage: bool = False
    fewer_triggers: bool = False

    def begin(self) -> None:
        """Print the notes and, unless this is a dry run, ready results/ for the jobs."""
        say(self.plan.notes())
        if self.touch and self.in_storage:
            say(["--touch accepts no result that a storage provider keeps"] if self.stale else [])
        elif self.touch:
            say(reruns.accept(self.plan, self.results, self.stale))
        else:
            say(reruns.explained(self.plan, self.results, self.stale))
            if self.stale and self.fewer_triggers:
                say(["the records win over --rerun-triggers; --touch accepts changed code"])
            if not self.dry_run:
                tidying.check_room(self.results, self.coming)
                tidying.drop_provenance(self.results, self.coming)
                if any(PROVENANCE[False] in job.outputs for job in self.asked):
                    say(tidying.drop_orphans(self.results, self.plan, self.coming))


def why_not(config: Config, targets: Iterable[str]) -> Iterator[str]:
    """Say what the config has to do with there being no rule for these targets."""
    notes = config.left_out | config.extension_notes
    for name in (Path(target).stem for target in targets):
        found = [note for key, note in notes.items() if key.endswith(f".{name}")]
        if config.extensions_refused and not found:
            found = [f"the extensions are left out: {config.extensions_refused}"]
        yield from found or [f"the config asks for no {name}"]


def say(notes: Iterable[str]) -> None:
    """Print each note on the terminal."""
    for note in notes:
        print(f"note: {note}", file=sys.stderr)
