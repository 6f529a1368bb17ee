# The replication report. It needs LaTeX, so no other target asks for it.

from sparsedep.extensions import plan as beyond


rule facts:
    """The verdicts and the record of the run, as LaTeX commands."""
    input:
        inputs_of(beyond.facts, "power", "pvalues", "larger"),
    output:
        "results/facts.tex",
        record="results/facts.record",
    log:
        "results/logs/facts.log",
    conda:
        ENVIRONMENT
    resources:
        **needs_of(beyond.facts),
    params:
        job=job_of(beyond.facts),
    shell:
        RUN


rule larger_runs:
    """What the report quotes of the extensions. It reads the copy that the target `docs` keeps."""
    input:
        inputs_of(beyond.larger_runs, "tables", "direct"),
    output:
        "results/larger_runs.tex",
        record="results/larger_runs.record",
    log:
        "results/logs/larger_runs.log",
    conda:
        ENVIRONMENT
    resources:
        **needs_of(beyond.larger_runs),
    params:
        job=job_of(beyond.larger_runs),
    shell:
        RUN


rule replication:
    """A short report on this run, with its source."""
    input:
        inputs_of(beyond.replication, "template", "parts"),
    output:
        pdf="results/replication.pdf",
        tex="results/replication.tex",
        record="results/replication.record",
    log:
        "results/logs/replication.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job_of(beyond.replication),
    shell:
        RUN
