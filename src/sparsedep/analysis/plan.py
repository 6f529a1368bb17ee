"""The job that tests a dataset of the config. Importing this module adds it to study/plan.py."""

from pathlib import Path

from sparsedep.plugins import catalog
from sparsedep.plugins.variants import variants_among
from sparsedep.study.code import module_of
from sparsedep.study.job import Job
from sparsedep.study.plan import Plan, entry, makes, resources


@makes("datasets/{name}", "json", "txt", "png")
def dataset(plan: Plan, name: str) -> Job:
    """Snakemake follows a file that a rule makes. Any other counts by its contents alone."""
    found = entry(plan.config.datasets, name)
    given = [file for file in found.files if not plan.elsewhere(file)]
    for file in given:
        if not Path(file).is_file():
            raise ValueError(f"datasets.{name}.files: there is no file {file!r}")
    files = [plan.elsewhere(file) or file for file in found.files]
    # A row takes at least four bytes. A file that is yet to be made counts as empty.
    rows = sum(Path(file).stat().st_size for file in files if Path(file).is_file()) // 4
    return Job(
        "analysis/dataset",
        {"options": found.options, "files": files},
        {"contents": [Path(file) for file in given]},
        tuple(module_of(catalog.traits(method).path) for method in found.methods),
        variants=variants_among(found.methods),
        **resources(rows, passes=3000),
    )
