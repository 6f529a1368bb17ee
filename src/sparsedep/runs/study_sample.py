"""Getting back the sample behind a row of a table of p-values."""

from pathlib import Path
from typing import Any

import numpy as np

from sparsedep.plugins import catalog
from sparsedep.plugins.lookup import WORKFLOW
from sparsedep.sample import Sample
from sparsedep.study import OWN_MARGINS, config_files, paper_first, records, samples
from sparsedep.study.arguments import typed
from sparsedep.study.experiment import Experiment
from sparsedep.study.tasks import GRID_MODEL, NULL_SAMPLE, Cells, Task

IGNORED = ("calibration", "alternative", "tail")  # they change a p-value, but not its sample


def study_sample(experiment: str, replicate: int, **cell: Any) -> Sample:
    """Draw again the sample behind a row of an experiment's p-values, in the study's folder.

    The keywords are the row's parameters, such as `beta` and `gamma`, and any of `n`, `seed`,
    `model`, `contaminated`, `margins` and `both_signs`. One may be left out if the experiment has
    only one value of it. That is the value in its table, or in config/config.yaml if there is none.
    """
    found = _experiment(experiment, cell.get("model"))
    if not isinstance(replicate, int | np.integer) or replicate < 0:
        raise ValueError(f"replicate must be a whole number from 0 on, not {replicate!r}")
    left = {key: v.item() if isinstance(v, np.generic) else v for key, v in cell.items()}

    def chosen(name: str, values: Any) -> Any:
        values = list(dict.fromkeys(values))
        if name in left:  # the experiment's own value, if equal, has the type that `draw` was given
            equal = [each for each in values if each == left[name]]
            return [*equal, *(each for each in values if str(each) == left[name]), left[name]][0]
        if len(values) != 1:
            raise ValueError(f"give {name}, as {experiment} has no single value of it")
        return values[0]

    settings = {
        name: chosen(name, getattr(found, name)) for name in ("n", "contaminated", "margins")
    }
    settings |= {
        name: chosen(name, [getattr(found, name)]) for name in ("seed", "model", "both_signs")
    }
    model = catalog.model(settings["model"])
    for name in left.keys() - {*settings, *model.parameters, *IGNORED}:
        raise ValueError(f"{name} is neither a setting nor one of {', '.join(model.parameters)}")
    if settings["model"] == GRID_MODEL and not settings["contaminated"]:
        cells = NULL_SAMPLE
    else:
        grid = [(panel.beta, gamma) for panel in found.grid for gamma in panel.gamma]
        rows = (
            (found.cells.values if found.cells else grid)
            if found.model == settings["model"]
            else []
        )
        columns = ([row[k] for row in rows] for k in range(len(model.parameters)))
        values = (
            chosen(name, each or [None] * (name in model.defaults))
            for name, each in zip(model.parameters, columns, strict=True)
        )
        cells = Cells(settings["model"], model.parameters, (tuple(values),))
    if settings["margins"] not in {"normal", OWN_MARGINS, *found.distributions}:
        raise ValueError(f"{experiment} has no margins called {settings['margins']!r}")
    task = Task(
        "",
        "",
        int(settings["n"]),
        int(settings["seed"]),
        cells,
        contaminated=settings["contaminated"],
        both_signs=settings["both_signs"],
        margins=found.distributions.get(settings["margins"], (None, None)),
    )
    return next(samples.of_replicate(task, int(replicate)))


def _experiment(name: str, model: str | None) -> Experiment:
    """Given a `model`, an experiment that only another config has comes from the keywords."""
    if made := records.read(Path(f"results/pvalues/{name}.tsv")).get("experiment"):
        return typed(Experiment, made)
    file = Path("config/config.yaml")
    config, _ = paper_first.load(config_files.read(file) if file.is_file() else {}, WORKFLOW)
    if name not in config.experiments and not model:
        raise ValueError(f"there is no experiment {name!r} in results/ or in {file}")
    if name not in config.experiments:
        config, name = paper_first.load({}, WORKFLOW)[0], "paper"
    return config.experiments[name]
