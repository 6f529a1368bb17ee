# From batches of p-values to the tables that users keep. {name} is an experiment's.


rule pvalue_table:
    """An experiment's p-values, for every test, cell and replicate."""
    input:
        inputs_of(plan.pvalue_table, "batches"),
    output:
        "results/pvalues/{name}.tsv",
        record="results/pvalues/{name}.record",
    log:
        "results/logs/pvalue_table/{name}.log",
    wildcard_constraints:
        name=one_of(STUDY.experiments),
    conda:
        ENVIRONMENT
    resources:
        **needs_of(plan.pvalue_table),
    params:
        job=job_of(plan.pvalue_table),
    shell:
        RUN


rule power_table:
    """An experiment's power at the config's level."""
    input:
        inputs_of(plan.power_table),
        pvalues="results/pvalues/{name}.tsv",
    output:
        "results/power/{name}.tsv",
        record="results/power/{name}.record",
    log:
        "results/logs/power_table/{name}.log",
    wildcard_constraints:
        name=one_of(STUDY.experiments),
    conda:
        ENVIRONMENT
    resources:
        **needs_of(plan.power_table),
    params:
        job=job_of(plan.power_table),
    shell:
        RUN


rule provenance:
    """The resolved config, package versions and commit behind a target's results."""
    input:
        inputs_of(plan.provenance, "copies"),
    output:
        "results/{name}.json",
        record="results/{name}.record",
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name=one_of(["provenance", "provenance-extensions"]),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=job_of(plan.provenance),
    shell:
        RUN
