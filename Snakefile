# Rebuilds the figures of "Detection of Sparse Positive Dependence". See README.md.

from snakemake.utils import min_version

min_version("9.27")


configfile: f"{workflow.basedir}/config/config.yaml"


include: "workflow/rules/common.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/summarise.smk"
include: "workflow/rules/render.smk"
include: "workflow/rules/datasets.smk"
include: "workflow/rules/upkeep.smk"


report: "workflow/report/study.rst"


rule all:
    """The paper: its figures, tables and claims."""
    default_target: True
    input:
        PLAN.targets["all"],


rule extensions:
    """The tests and studies that go beyond the paper."""
    input:
        extension_files,
