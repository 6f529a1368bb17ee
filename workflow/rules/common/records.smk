# A result is used only if the record beside it agrees with it and with this run: see
# study/records.py. To take part, put `redo_if_stale` in `input:` and `recipe` in `params:`.

import inspect
import os
from functools import cache

from snakemake.iocontainers import Wildcards

from sparsedep.plugins.syntax import digest
from sparsedep.study import records
from sparsedep.study.arguments import as_json

RECORDED = []  # the names of the rules that take part
TRACING = []  # the jobs whose recipe is being worked out


def recipe(name):
    """Make `params.recipe` for the rule of this name, which tells the runner what to record."""
    RECORDED.append(name)
    return lambda wildcards: as_json(recipe_of(name, frozenset(wildcards.items())))


def redo_if_stale(name):
    """Make an input function that lists no file, but does `--forcerun` where a record disagrees.

    A missing result is left to Snakemake, which makes it only if a later job needs it.
    """

    def check(wildcards):
        if not TRACING and not workflow.remote_exec:
            wanted = recipe_of(name, frozenset(wildcards.items()))
            for file in wanted.outputs:
                present = file.is_storage or os.path.exists(file)
                if present and records.fault(Path(file), wanted.digest):
                    workflow.dag.forcefiles.add(file)
        return []

    return check


@cache
def recipe_of(name, values):
    """Digest a job's wildcards and params, the recipes of its inputs, and its `ancient` files."""
    maker, wildcards = getattr(rules, name).rule, Wildcards(fromdict=dict(values))
    TRACING.append(name)
    try:
        inputs = maker.expand_input(dict(values))[0]
    finally:
        TRACING.pop()
    settings = {
        key: value(wildcards) if callable(value) else value
        for key, value in maker.params.items()
        if key != "recipe" and not (callable(value) and takes_input(value))
    }
    sources = {str(file): made.digest for file in inputs if (made := recipe_behind(str(file)))}
    given = {str(file): checksum_of(str(file)) for file in inputs if file.is_ancient}
    found = digest([name, dict(values), settings, [*sources.values()], [*given.values()]])
    return records.Recipe(found, list(maker.expand_output(dict(values))[0]), sources, given)


@cache
def recipe_behind(file):
    """Give the recipe of the job that makes a file, or None if none of our rules does."""
    for name in RECORDED:
        if (maker := getattr(rules, name).rule).is_producer(file):
            return recipe_of(name, frozenset(maker.get_wildcards(file).items()))


@cache
def checksum_of(file):
    return records.checksum(Path(file))


def takes_input(function):
    """Such a param only arranges the names of the inputs, whose recipes count already."""
    return "input" in inspect.signature(function).parameters
