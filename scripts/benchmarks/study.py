"""The paper's simulations, ours and plain: timed on a few samples, and scaled up to the study."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import plain

from sparsedep.kernels.ranks import orders
from sparsedep.plugins import catalog
from sparsedep.plugins.fingerprint import fingerprint
from sparsedep.render.blocks import Table
from sparsedep.streams import stream
from sparsedep.study import code, nulls, pvalues, replicates, samples
from sparsedep.study.arguments import plain as as_plain
from sparsedep.study.experiment import Setting, null_parts
from sparsedep.study.job import Command, Job
from sparsedep.study.tasks import NullLaw, Task

from . import timing

REPLICATES, PLAIN_DRAWS = 3, 3
TINY = 100  # an n at which a job does nothing but start
ROOT = Path(__file__).parents[2]


def compare(setting: Setting, folder: Path) -> Table:
    """Time each stage of the study in this setting, and the same in plain NumPy and SciPy."""
    tests = tuple(test for test in setting.experiment.tests if test in plain.STATISTICS)
    experiment, n = replace(setting.experiment, tests=tests, together=False), setting.n
    setting, count = replace(setting, experiment=experiment), experiment.replicates
    latent = replicates.draw(experiment.seed, n, 0)
    ordered = orders(*latent)
    drawing, sorting = timing.side_by_side(
        lambda: replicates.draw(0, n, 0), lambda: orders(*latent), rounds=REPLICATES
    )
    totals: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(2))  # ours, and plain
    totals["Drawing and sorting the data"] += count * (drawing + sorting), count * drawing
    laws: dict[NullLaw, Path] = {}
    jobs = Counter(generate=len(setting.batches()), ranks=len(setting.batches()))
    for test, _, (task,) in setting.tasks():
        jobs[test] += len(setting.batches())
        if (law := task.null_law) and law not in laws:
            laws[law] = _written(law, folder)
            jobs[test] += len(null_parts(task))
            totals[f"Null law: {test}"] += _null_times(law, experiment.draws[test])
        files = [laws[law]] if law else []
        totals[f"P-values: {test}"] += count * _replicate_times(task, latent, ordered, files)
    starts = _start_times(setting, folder)
    totals[f"Starting {jobs.total()} jobs"] += sum(jobs[name] * starts[name] for name in jobs), 0
    rows = [*sorted(totals.items()), ("The whole study", np.sum(list(totals.values()), axis=0))]
    return Table(
        f"The paper's study at n = {n:,}, in seconds. Each panel is timed on {REPLICATES} "
        f"replicates, and each plain null law on {PLAIN_DRAWS} draws, and scaled up. "
        "Every statistic agreed with its plain version. The likelihood ratios' null laws are plain "
        f"NumPy on both sides. A job's start is timed by running it on {TINY} pairs. "
        "Files, Snakemake and rendering are left out.",
        ["Stage", "Ours", "Plain", "Ratio"],
        [[name, *timing.ratio(times, 1)] for name, times in rows],
    )


def job(setting: Setting, n: int, folder: Path) -> tuple[float, float]:
    """Measure the seconds and megabytes of a real job: every test, on the last panel."""
    experiment = replace(setting.experiment, together=True, grid=setting.experiment.grid[-1:])
    setting = replace(setting, experiment=experiment, n=n)
    ((*_, tasks),) = setting.tasks()
    files = {task.test: _law_files(task, folder) for task in tasks}
    arguments = {"tasks": tasks, "batch": f"0-{REPLICATES}", "nulls": files, "origin": {}}
    return _run("extensions/model_pvalues", tasks, folder / "pvalues.tsv", **arguments)


def _start_times(setting: Setting, folder: Path) -> dict[str, float]:
    """Time the real jobs of each kind on one tiny replicate."""
    data, ranks, output = (folder / name for name in ("data.npy", "ranks.npy", "pvalues.tsv"))
    given = {"batch": "0-1", "data": str(data)}
    times = {
        "generate": _run("paper/generate", [], data, seed=0, n=TINY, batch="0-1")[0],
        "ranks": _run("paper/ranks", [], ranks, **given)[0],
    }
    for test, _, (task,) in setting.tasks():
        if test not in times:
            tiny = replace(task, n=TINY, cells=replace(task.cells, values=((0.6, 1.0),)))
            more = {
                "task": tiny,
                "origin": {},
                "ranks": str(ranks),
                "null": _law_files(task, folder),
            }
            times[test] = _run("paper/pvalues", [task], output, **given, **more)[0]
    return times


def _run(
    script: str, tasks: Sequence[Task], output: Path, /, **arguments: object
) -> tuple[float, float]:
    loads = tuple(code.module_of(catalog.traits(task.test).path) for task in tasks)
    digest = fingerprint(*code.files_of(ROOT, script, loads))
    job = Job(script, as_plain(arguments), loads=loads, outputs=[output.name], code=digest)
    return timing.process("bash", "-c", f"{Command(job, ROOT, output.parent)} /dev/null")


def _law_files(task: Task, folder: Path) -> list[str]:
    return [str(_written(law, folder))] if (law := task.null_law) else []


def _one_cell(law: NullLaw, index: int) -> NullLaw:
    return replace(law, cells=replace(law.cells, values=(law.cells.values[index],)))


def _written(law: NullLaw, folder: Path) -> Path:
    """A few draws, for the p-values to be looked up in."""
    path = folder / f"{law.test}.npy"
    replicates.write(path, 1, nulls.simulate(_one_cell(law, 0), range(50)))
    return path


def _null_times(law: NullLaw, draws: int) -> np.ndarray:
    """An oracle's middle cell stands for its panel."""
    few, rng = min(draws, 10_000), stream(0, "benchmark")
    middle = _one_cell(law, len(law.cells.values) // 2)
    (ours,) = timing.side_by_side(lambda: [*nulls.simulate(middle, range(few))], rounds=1)
    times = np.full(2, ours / few)
    if draw := plain.NULL_DRAWS.get(law.test):
        (times[1],) = timing.side_by_side(lambda: draw(law.n, rng), rounds=PLAIN_DRAWS)
    return times * draws * len(law.cells.values)


def _replicate_times(
    task: Task, latent: np.ndarray, ordered: np.ndarray, laws: list[Path]
) -> np.ndarray:
    mixtures, test = samples.mixtures(task.cells, task.n), task.test
    ranked = [ordered] if catalog.traits(test).is_rank_test else []

    def ours() -> np.ndarray:
        return pvalues.compute(
            [task],
            range(1),
            lambda _: samples.of_replicate(task, 0, latent, *ranked),
            {test: laws},
        )

    *_, last = samples.of_replicate(task, 0, latent)
    found, arguments = [ours()[0, -1, 0, 0]], (last.x, last.y, mixtures[-1])
    (slow,) = timing.side_by_side(
        lambda: found.append(plain.STATISTICS[test](*arguments)), rounds=1
    )
    if not math.isclose(*found, rel_tol=1e-6, abs_tol=1e-9):
        raise ValueError(f"the fast and the plain {test} disagree: {found}")
    return np.array([*timing.side_by_side(ours, rounds=REPLICATES), slow * len(mixtures)])
