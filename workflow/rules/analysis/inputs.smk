# The inputs and params of the rule `dataset`.

import os

from sparsedep.plugins import catalog
from sparsedep.study.code import module_of


def as_rule_output(file):
    """Spell a file as the rule that makes it does, or give None if no rule makes it.

    Such a rule belongs to a Snakefile that imports ours as a `module`.
    """
    spellings = (os.path.relpath(file), os.path.abspath(file), file)
    return next((s for s in spellings if any(r.is_producer(s) for r in workflow.rules)), None)


def dataset_files(wildcards):
    """Snakemake follows a file that a rule makes. Any other counts by its contents, not its date."""
    files = []
    for file in entry(STUDY.datasets, wildcards.name).files:
        if made := as_rule_output(file):
            files.append(local(made))
        elif os.path.isfile(file):
            files.append(ancient(local(file)))
        else:
            stop(f"datasets.{wildcards.name}.files: there is no file {file!r}")
    return files


def dataset_code(wildcards):
    methods = STUDY.datasets[wildcards.name].methods
    return code_of("analysis/dataset", *(module_of(catalog.traits(name).path) for name in methods))


def most_rows(wildcards):
    """Bound a dataset's rows by its size, at four bytes a row. A file yet to be made counts as 0."""
    files = STUDY.datasets[wildcards.name].files
    return sum(os.path.getsize(file) for file in files if os.path.isfile(file)) // 4
