# Simulations that check the library itself, one for each file of scripts/extensions/checks/.

from sparsedep.extensions import plan as beyond


rule check:
    """One check. An effort of 1 is its full size."""
    output:
        "results/batches/checks/{name}/effort={effort}.tsv",
        record="results/batches/checks/{name}/effort={effort}.record",
    log:
        "results/logs/check/{name}/effort={effort}.log",
    priority: 4
    conda:
        ENVIRONMENT
    resources:
        **needs_of(beyond.check),
    params:
        job=job_of(beyond.check),
    shell:
        RUN


rule check_table:
    """What a check found, at the config's effort."""
    input:
        inputs_of(beyond.check_table, "found"),
    output:
        markdown="results/checks/{name}.md",
        html=report(
            "results/checks/{name}.html",
            category="Beyond the paper",
            labels={"kind": "check", "name": "{name}"},
        ),
        tsv="results/checks/{name}.tsv",
        record="results/checks/{name}.record",
    log:
        "results/logs/check_table/{name}.log",
    wildcard_constraints:
        name=one_of(STUDY.checks),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job_of(beyond.check_table),
    shell:
        RUN


rule tuning:
    """Repeat the search behind the adaptive tests' priors, into results/tuning.tsv."""
    log:
        "results/logs/tuning.log",
    conda:
        ENVIRONMENT
    params:
        job=unrecorded("extensions/tuning", "results/tuning.tsv"),
    shell:
        RUN
