# From batches of p-values to the tables that users keep.

RECIPE = "results/recipes/{key}/{digest}.json"
PVALUES = "results/pvalues/{name}.tsv"
POWER = "results/power/{name}.tsv"
PROVENANCE = "results/{name}.json"


rule recipe:
    """The settings and code digest of one final output. It replaces the recipe before it."""
    output:
        RECIPE,
    log:
        "results/logs/recipe/{key}/{digest}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        spec=planned(RECIPE, "spec"),
    shell:
        """
        exec 2>{log:q}
        rm -f "$(dirname {output:q})"/*
        printf %s {params.spec:q} >{output:q}.partial
        mv {output:q}.partial {output:q}
        """


rule pvalue_table:
    """An experiment's p-values, for every test, cell and replicate."""
    input:
        recipe=planned(PVALUES, "recipe"),
        sources=planned(PVALUES, "inputs"),
    output:
        PVALUES,
    log:
        "results/logs/pvalue_table/{name}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=planned(PVALUES, "megabytes"),
        runtime=planned(PVALUES, "minutes"),
    shell:
        "run_script pvalue_table {input.recipe:q} {output:q} >{log:q} 2>&1"


rule power_table:
    """An experiment's power at the config's level."""
    input:
        recipe=planned(POWER, "recipe"),
        sources=planned(POWER, "inputs"),
    output:
        POWER,
    log:
        "results/logs/power_table/{name}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=planned(POWER, "megabytes"),
        runtime=planned(POWER, "minutes"),
    shell:
        "run_script power_table {input.recipe:q} {output:q} {input.sources:q} >{log:q} 2>&1"


rule provenance:
    """The resolved config, package versions and commit behind a target's results."""
    input:
        recipe=planned(PROVENANCE, "recipe"),
        sources=planned(PROVENANCE, "inputs"),
    output:
        PROVENANCE,
    log:
        "results/logs/provenance/{name}.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=planned(PROVENANCE, "megabytes"),
        runtime=planned(PROVENANCE, "minutes"),
    shell:
        "run_script provenance {input.recipe:q} {output:q} >{log:q} 2>&1"
