# Data, then null laws, then p-values. Each {key} ends in a digest of settings and code.

DATA = "results/data/{key}/{part}.npy"
NULL = "results/nulls/{test}/{key}/{part}.npy"
BATCH = "results/batches/{test}/{key}/{part}.tsv"


rule generate:
    """A batch of replicates: the latent normal vectors that all cells share."""
    output:
        DATA,
    log:
        "results/logs/generate/{key}/{part}.log",
    priority: 3
    conda:
        ENVIRONMENT
    resources:
        mem_mb=planned(DATA, "megabytes"),
        runtime=planned(DATA, "minutes"),
    params:
        spec=planned(DATA, "spec"),
    shell:
        "run_script generate {params.spec:q} {output:q} >{log:q} 2>&1"


rule null_law:
    """A part of one test's shared null law."""
    output:
        NULL,
    log:
        "results/logs/null_law/{test}/{key}/{part}.log",
    priority: 2
    conda:
        ENVIRONMENT
    resources:
        mem_mb=planned(NULL, "megabytes"),
        runtime=planned(NULL, "minutes"),
    params:
        spec=planned(NULL, "spec"),
    shell:
        "run_script null_law {params.spec:q} {output:q} >{log:q} 2>&1"


rule pvalues:
    """One test's p-values, on one panel, for a batch of replicates."""
    input:
        planned(BATCH, "inputs"),
    output:
        BATCH,
    log:
        "results/logs/pvalues/{test}/{key}/{part}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=planned(BATCH, "megabytes"),
        runtime=planned(BATCH, "minutes"),
    params:
        spec=planned(BATCH, "spec"),
    shell:
        "run_script pvalues {params.spec:q} {output:q} {input:q} >{log:q} 2>&1"
