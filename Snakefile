# Rebuilds the figures of "Detection of Sparse Positive Dependence". See README.md.

import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

ROOT = Path(str(workflow.current_basedir)).absolute()
if not (ROOT / "scripts/paper").is_dir():
    sys.exit(
        "Cannot start: as a module, sparsedep's Snakefile must be a local path; clone it first"
    )
if (ROOT / "src").is_dir():  # a checkout runs its own library
    sys.path.insert(0, str(ROOT / "src"))

from sparsedep.plugins.lookup import PACKAGE


# The settings, from config/config.yaml, and the functions that the rules use.
include: "workflow/rules/common/internals.smk"
include: "workflow/rules/common/plan.smk"
# The paper, from data to figures.
include: "workflow/rules/paper/simulate.smk"
include: "workflow/rules/paper/summarise.smk"
include: "workflow/rules/paper/render.smk"
include: "workflow/rules/upkeep.smk"


# The rest, which the paper does not need, and which may be deleted.
for part in ("extensions", "analysis"):
    if (PACKAGE / part / "plan.py").is_file():
        for file in sorted(ROOT.glob(f"workflow/rules/{part}/*.smk")):

            include: file


report: "workflow/report/study.rst"


rule all:
    """The paper: its figures, tables and claims."""
    default_target: True
    input:
        lambda _: target_files(extensions=False),


rule extensions:
    """The tests and studies that go beyond the paper."""
    input:
        lambda _: target_files(extensions=True),


rule figures:
    """The figures of `all`."""
    input:
        PLAN.rendered("figures"),
    params:
        stands_for_inputs=True,  # so that forcing this rule forces those


rule tables:
    """The tables of `all`."""
    input:
        PLAN.rendered("tables"),
    params:
        stands_for_inputs=True,


# Last, since a figure's name is a target only if no rule has it.
include: "workflow/rules/targets.smk"
