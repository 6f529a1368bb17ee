# Rebuilds the figures of "Detection of Sparse Positive Dependence". See README.md.

import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

ROOT = Path(str(workflow.current_basedir)).absolute()
if not (ROOT / "scripts/run.sh").is_file():
    sys.exit(
        "Cannot start: as a module, sparsedep's Snakefile must be a local path; clone it first"
    )


# The settings, from config/config.yaml, and the functions that the rules use.
include: "workflow/rules/common/config.smk"
include: "workflow/rules/common/scripts.smk"
include: "workflow/rules/common/records.smk"
include: "workflow/rules/common/start.smk"
include: "workflow/rules/common/simulations.smk"
include: "workflow/rules/common/resources.smk"
include: "workflow/rules/common/outputs.smk"
# The paper, from data to figures.
include: "workflow/rules/paper/simulate.smk"
include: "workflow/rules/paper/summarise.smk"
include: "workflow/rules/paper/render.smk"
# The rest, which the paper does not need.
include: "workflow/rules/extensions/inputs.smk"
include: "workflow/rules/extensions/models.smk"
include: "workflow/rules/extensions/checks.smk"
include: "workflow/rules/extensions/report_inputs.smk"
include: "workflow/rules/extensions/replication.smk"
include: "workflow/rules/analysis/inputs.smk"
include: "workflow/rules/analysis/datasets.smk"
include: "workflow/rules/upkeep.smk"


report: "workflow/report/study.rst"


rule all:
    """The paper: its figures, tables and claims."""
    default_target: True
    input:
        lambda _: final_files(extensions=False),
        "results/provenance.json",


rule extensions:
    """The tests and studies that go beyond the paper."""
    input:
        lambda _: final_files(extensions=True),
        "results/provenance-extensions.json",


rule figures:
    """The figures of `all`."""
    input:
        lambda _: rendered("figures"),


rule tables:
    """The tables of `all`."""
    input:
        lambda _: rendered("tables"),


# Last, since a figure's name is a target only if no rule has it.
include: "workflow/rules/targets.smk"
