"""The paper's simulations, ours and plain: timed on a few samples, and scaled up to the study."""

import math
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
import plain

from benchmarks import timing
from sparsedep.kernels.ranks import orders
from sparsedep.plugins import catalog
from sparsedep.render.blocks import Table
from sparsedep.streams import stream
from sparsedep.study import model_file, nulls, pvalues, replicates, samples
from sparsedep.study.experiment import Setting
from sparsedep.study.job import code
from sparsedep.study.tasks import NullLaw, Panel, encoded

REPLICATES, PLAIN_DRAWS = 3, 3
START_UP = "import sparsedep; sparsedep.statistic(range(9), range(9))"


def compare(setting: Setting, folder: Path) -> Table:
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
    jobs = 2 * len(setting.batches())
    for test, _, panel in setting.panels():
        jobs += len(setting.batches())
        for law, parts in setting.null_laws(panel):
            if law not in laws:
                laws[law], jobs = _written(law, folder), jobs + len(parts)
                totals[f"Null law: {test}"] += _null_times(law, experiment.draws[test])
        files = [laws[law] for law, _ in setting.null_laws(panel)]
        totals[f"P-values: {test}"] += count * _replicate_times(panel, latent, ordered, files)
    start = min(timing.process("-c", START_UP, tuned=True)[0] for _ in range(2))
    totals[f"Starting {jobs} jobs"] += jobs * start, 0
    rows = [*sorted(totals.items()), ("The whole study", np.sum(list(totals.values()), axis=0))]
    return Table(
        f"The paper's study at n = {n:,}, in seconds. Each panel is timed on {REPLICATES} "
        f"replicates, and each plain null law on {PLAIN_DRAWS} draws, and scaled up. "
        "Every statistic agreed with its plain version. The likelihood ratios' null laws are plain "
        "NumPy on both sides. Files, Snakemake and rendering are left out.",
        ["Stage", "Ours", "Plain", "Ratio"],
        [[name, *timing.ratio(times, 1)] for name, times in rows],
    )


def job(setting: Setting, n: int, folder: Path) -> tuple[float, float]:
    """The seconds and megabytes of a real job: every test, on the last panel."""
    experiment = replace(setting.experiment, together=True, grid=setting.experiment.grid[-1:])
    setting = replace(setting, experiment=experiment, n=n)
    ((*_, panel),), script = setting.panels(), Path(__file__).parents[1] / "model_pvalues.py"
    files = [_written(law, folder) for law, _ in setting.null_laws(panel)]
    task = encoded(code(script)), encoded(panel), folder / f"0-{REPLICATES}.tsv"
    return timing.process(script, *task, *files, tuned=True)


def _one_cell(law: NullLaw, index: int) -> NullLaw:
    return replace(law, cells=replace(law.cells, values=(law.cells.values[index],)))


def _written(law: NullLaw, folder: Path) -> Path:
    """A few draws, for the p-values to be looked up in."""
    (path := folder / f"test={law.test.name}" / "law.npy").parent.mkdir(exist_ok=True)
    replicates.write(path, 1, nulls.simulate(_one_cell(law, 0), range(50)))
    return path


def _null_times(law: NullLaw, draws: int) -> np.ndarray:
    """An oracle's middle cell stands for its panel."""
    few, rng = min(draws, 10_000), stream(0, "benchmark")
    middle = _one_cell(law, len(law.cells.values) // 2)
    (ours,) = timing.side_by_side(lambda: [*nulls.simulate(middle, range(few))], rounds=1)
    times = np.full(2, ours / few)
    if draw := plain.NULL_DRAWS.get(law.test.name):
        (times[1],) = timing.side_by_side(lambda: draw(law.n, rng), rounds=PLAIN_DRAWS)
    return times * draws * len(law.cells.values)


def _replicate_times(
    panel: Panel, latent: np.ndarray, ordered: np.ndarray, laws: list[Path]
) -> np.ndarray:
    mixtures, test = list(model_file.mixtures(panel.cells, panel.n)), panel.tests[0].name
    ranked = [ordered] if catalog.traits(test).is_rank_test else []

    def ours() -> np.ndarray:
        return pvalues.compute(
            panel, range(1), lambda _: samples.of_paper(panel, mixtures, 0, latent, *ranked), laws
        )

    *_, last = samples.of_paper(panel, mixtures, 0, latent)
    found, arguments = [ours()[0, -1, 0, 0]], (last.x, last.y, mixtures[-1])
    (slow,) = timing.side_by_side(
        lambda: found.append(plain.STATISTICS[test](*arguments)), rounds=1
    )
    if not math.isclose(*found, rel_tol=1e-6, abs_tol=1e-9):
        raise ValueError(f"the fast and the plain {test} disagree: {found}")
    return np.array([*timing.side_by_side(ours, rounds=REPLICATES), slow * len(mixtures)])
