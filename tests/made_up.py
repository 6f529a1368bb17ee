"""Made-up results, whose power is known and differs from cell to cell."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
from project import ROOT, SHIPPED

from sparsedep.plugins import catalog
from sparsedep.study import result_tables
from sparsedep.study.config import resolve
from sparsedep.study.config_files import merged
from sparsedep.study.outputs import Output, Resampling
from sparsedep.study.summaries import Results

KINDS = ("power", "pvalues")
REPLICATES = 20
TOP = {"lrt": 19, "hc": 6, "hc_plus": 11, "hc_rank": 15, "adaptive_rank": 17}  # others 13
FEWER = {  # the largest experiments, cut down to save time
    "scaling": {"n": [1_000, 1_000_000], "tests": ["lrt", "hc"]},
    "margins": {"margins": ["normal", "heavy"], "tests": ["pearson", "hc", "hc_rank"]},
    "adaptive": {"tests": ["lrt", "hc", "spearman", "hc_rank"]},
    "two_sided": {"tests": ["lrt_both", "hc", "pearson", "spearman"]},
    "calibration": {"tests": ["lrt", "hc"]},
    "phase": {"tests": ["lrt", "pearson", "hc", "hc_rank"]},
}


def rejections(test, cell, run="current"):
    """The rejections of a test in the grid's cell of this number, out of 20."""
    return TOP.get(test, 13) - (cell * (1 + len(test) % 3)) % 5 - (run != "current")


def decisions(test, cell, run="current", replicates=REPLICATES):
    """Each test starts rejecting at another replicate, so that pairing them matters."""
    return (np.arange(replicates) + len(test)) % REPLICATES < rejections(test, cell, run)


def pvalues(experiment, run="current"):
    replicates = 2 * REPLICATES if experiment.name == "twice" else REPLICATES
    parts = []
    for setting in experiment.settings():
        for test in experiment.tests:
            cells, traits = pd.DataFrame(_cells(setting, test)), catalog.traits(test)
            found = [decisions(test, k, run, replicates) for k in range(len(cells))]
            rows = cells.loc[cells.index.repeat(replicates)].assign(
                test=test,
                replicate=np.tile(np.arange(replicates), len(cells)),
                statistic=0.0,
                null_law="shared",
                pvalue=np.where(np.concatenate(found), 0.01, 0.5),
                wrong_margins=setting.margins != "normal" and not traits.is_rank_test,
                **setting.columns,
            )
            parts.append(rows)
    table = pd.concat(parts, ignore_index=True)
    return table.reindex(columns=list(dict.fromkeys([*result_tables.CELL, *table])))


def _cells(setting, test):
    experiment = setting.experiment
    if experiment.cells:
        names = catalog.model(experiment.model).parameters
        cells = (dict(zip(names, cell, strict=True)) for cell in experiment.cells.values)
        return [cell | {"model": experiment.model} for cell in cells]
    if setting.contaminated:
        mixture = {"epsilon": 0.01, "rho": 0.5}
        return [{"beta": p.beta, "gamma": g} | mixture for p in experiment.grid for g in p.gamma]
    if catalog.traits(test).oracle:
        return [{"beta": p.beta, "gamma": p.gamma[len(p.gamma) // 2]} for p in experiment.grid]
    return [{"beta": np.nan}]


def results_of(folder, pvalues, draws, per_cell=False, beta=0.6):
    """`pvalues` has for each test a row for each replicate, and a column for each γ from 0.5 on."""
    parts = [
        pd.DataFrame({"test": test, "gamma": (5 + k) / 10, "pvalue": column})
        for test, table in pvalues.items()
        for k, column in enumerate(np.asarray(table).T)
    ]
    shared = {"n": 100, "beta": beta, "statistic": 0, "null_law": "shared", "contaminated": True}
    shared |= {"calibration": "shared", "alternative": "greater", "margins": "normal"}
    rows = pd.concat(parts).reset_index(names="replicate").assign(**shared)
    result_tables.write(folder / "pvalues", rows)
    result_tables.write(folder / "power", result_tables.power(rows, 0.05, {}))
    entry = Output("", ("e",), tuple(pvalues), tuple(map(catalog.Style, pvalues)))
    entry.resampling["current/e"] = dict.fromkeys(pvalues, Resampling(draws, 0, per_cell))
    return Results(entry, [folder / "power"], [folder / "pvalues"])


class Study:
    """The shipped config with some changes, and the tables of its experiments in a folder."""

    def __init__(self, folder, **changes):
        self.folder, self.raw = folder, merged(SHIPPED, {"experiments": FEWER}, changes)
        self.config = resolve(self.raw, ROOT)

    def entry(self, section, name, runs=("current",), **keys):
        config = self.config
        if keys:  # resolved with its own experiments alone, which is quicker
            entry = merged(self.raw[section].get(name, {}), keys)
            shown = np.atleast_1d(entry["experiment"]).tolist()
            rest = {"figures": {}, "tables": {}, "claims": {}, section: {name: entry}}
            experiments = {each: self.raw["experiments"][each] for each in shown}
            config = resolve(self.raw | rest | {"experiments": experiments}, ROOT)
            if config.extensions_refused:
                raise ValueError(config.extensions_refused)
        return replace(getattr(config, section)[name], runs=runs)

    def files(self, entry):
        """The power tables and the p-value tables that an entry shows."""
        shown = list(product(entry.runs, entry.experiments))
        return [[self.table(kind, name, run) for run, name in shown] for kind in KINDS]

    def results(self, section, name, **keys):
        entry = self.entry(section, name, **keys)
        return Results(entry, *self.files(entry))

    def table(self, kind, name, run="current"):
        power, tested = (self.folder / run / each / f"{name}.tsv" for each in KINDS)
        if not power.exists():
            table = pvalues(self.config.experiments[name], run)
            for file, rows in (tested, table), (power, result_tables.power(table, 0.05, {})):
                file.parent.mkdir(parents=True, exist_ok=True)
                result_tables.write(file, rows)
        return self.folder / run / kind / f"{name}.tsv"
