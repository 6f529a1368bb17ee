# The inputs and params of the tables and figures, and the files that each target asks for.

import json
import os
import re

from sparsedep.plugins.lookup import kinds
from sparsedep.study import CURRENT
from sparsedep.study.arguments import as_json
from sparsedep.study.code import module_of
from sparsedep.study.schema import listed

CLAIMS_ENTRY = "paper"  # the one key of the config's `claims`
FORMATS = {"figures": ["png", "pdf", "html"], "tables": ["tex", "md", "html"]}


def settings_of(wildcards):
    """Name each setting of an experiment, as the paths of its batches do."""
    settings = entry(STUDY.experiments, wildcards.name).settings()
    return {f"n={setting.n}/{setting.name}": setting for setting in settings}


def batch_files(wildcards):
    """List the batches of p-values for each setting of an experiment."""
    return {
        name: [
            f"results/batches/{key}/{batch}.tsv"
            for key in TASKS.panels_of(setting)
            for batch in setting.batches()
        ]
        for name, setting in settings_of(wildcards).items()
    }


def batches_by_setting(wildcards, input):
    return as_json({name: input[name] for name in settings_of(wildcards)})


def setting_columns(wildcards):
    return as_json({name: setting.columns for name, setting in settings_of(wildcards).items()})


def output_entry(section, wildcards):
    """Find the config's entry for a figure, a table or the claims, which have only one."""
    return entry(getattr(STUDY, section), wildcards.get("name", CLAIMS_ENTRY))


def table_file(table, run, experiment):
    """Name the "power" or "pvalues" of an experiment. A saved run's counts by its contents alone."""
    if run == CURRENT:
        return f"results/{table}/{experiment}.tsv"
    return ancient(local(str(STUDY.saved[run].table(table, experiment))))


def shown_by(section, table):
    """Make the input function for the "power" or "pvalues" tables that an output shows."""

    def files(wildcards):
        shown = output_entry(section, wildcards)
        return [table_file(table, run, each) for run in shown.runs for each in shown.experiments]

    return files


def quoted(table):
    """Make the input function for the tables that numbers.tex quotes: those of the last run."""

    def files(_):
        run, planned = STUDY.runs[-1], STUDY.part(extensions=False).experiments
        names = planned if run == CURRENT else STUDY.saved[run].experiments
        return [table_file(table, run, name) for name in names if name not in STUDY.extensions]

    return files


def style_sheets(wildcards):
    """List the files among a figure's style sheets, so that an edit to one redraws it."""
    sheets = listed(output_entry("figures", wildcards).look.get("style_sheet", []))
    files = [os.path.expanduser(sheet) for sheet in sheets if isinstance(sheet, str)]
    return [ancient(local(file)) for file in files if os.path.isfile(file)]


def rendering_code(script, section):
    """A figure or table loads the file of its kind by name."""
    return lambda w: code_of(script, module_of(kinds(section)[output_entry(section, w).kind]))


def caption(section):
    """Escape the config's caption, so that the report shows it as typed."""
    return lambda w: re.sub(r"([^\w\s]|_)", r"\\\1", output_entry(section, w).caption)


def category(section):
    names = {False: "The paper", True: "Beyond the paper"}
    return lambda w: names[STUDY.is_extension(output_entry(section, w))]


def rendered(section, extensions=False):
    """List the files of a target's "figures" or "tables"."""
    names = getattr(STUDY.part(extensions), section)
    return [file for name in names for file in files_of_entry(section, name)]


def files_of_entry(section, name):
    return [f"results/{section}/{name}.{form}" for form in FORMATS[section]]


def final_files(extensions):
    """List every file of a target, so that a deleted one is made again."""
    if extensions and STUDY.extensions_refused:
        stop(STUDY.extensions_refused)
    part = STUDY.part(extensions)
    names = [name for name, each in part.experiments.items() if each.extension == extensions]
    return [
        *expand("results/{table}/{name}.tsv", name=names, table=["pvalues", "power"]),
        *rendered("figures", extensions),
        *rendered("tables", extensions),
        *(["results/numbers.tex"] if not extensions and quoted("power")(None) else []),
        *(["results/claims.md", "results/claims.html"] if part.claims else []),
        *expand("results/checks/{name}.{form}", name=part.checks, form=["md", "html", "tsv"]),
        *expand("results/datasets/{name}.{form}", name=part.datasets, form=["json", "txt", "png"]),
    ]


def recorded_files(wildcards):
    return final_files(extensions=wildcards.name == "provenance-extensions")


def recorded_config(wildcards):
    return in_full(STUDY.part(extensions=wildcards.name == "provenance-extensions"))


def in_full(settings):
    """Write settings as JSON, with every default. A saved run's folder is known by its name."""
    plain = lambda value: value.name if isinstance(value, Path) else vars(value)
    return json.dumps(settings, default=plain, ensure_ascii=False)
