# Data and null laws, then p-values. A {batch} of replicates is a range, such as 0-200.
# A {setting} is an experiment's name, with its value of any key that it lists.
# Each rule finds its script and its arguments in src/sparsedep/study/plan.py, under its own name.


wildcard_constraints:
    n=r"\d+",
    setting=r"[^/]+",
    test=r"[\w+]+",
    beta=r"[^/]+",
    model=r"\w+",
    cells=r"[^/]+",
    batch=r"\d+-\d+",
    draws=r"\d+-\d+",


rule generate:
    """A batch of replicates: the latent normal vectors that all cells and tests share."""
    output:
        "results/data/n={n}/{batch}.npy",
        record="results/data/n={n}/{batch}.record",
    log:
        "results/logs/generate/n={n}/{batch}.log",
    priority: 3
    conda:
        ENVIRONMENT
    resources:
        **needs_of(plan.generate),
    params:
        job=job_of(plan.generate),
    shell:
        RUN


rule ranks:
    """The replicates' rows, sorted once for all the rank tests."""
    input:
        inputs_of(plan.ranks),
        data="results/data/n={n}/{batch}.npy",
    output:
        "results/ranks/n={n}/{batch}.npy",
        record="results/ranks/n={n}/{batch}.record",
    log:
        "results/logs/ranks/n={n}/{batch}.log",
    priority: 2
    conda:
        ENVIRONMENT
    resources:
        **needs_of(plan.ranks),
    params:
        job=job_of(plan.ranks),
    shell:
        RUN


rule redo_marker:
    """Every simulation of a test reads this file, so `--forcerun results/tests/hc` redoes hc."""
    output:
        "results/tests/{test}",
    log:
        "results/logs/redo_marker/{test}.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        'echo "$(date) $$" >{output:q} 2>{log:q}'


rule null_law:
    """Some draws of a test's shared null law. {cells} is `any`, but an oracle has a law for each."""
    input:
        test="results/tests/{test}",
    output:
        "results/nulls/n={n}/{setting}/test={test}/{cells}/{draws}.npy",
        record="results/nulls/n={n}/{setting}/test={test}/{cells}/{draws}.record",
    log:
        "results/logs/null_law/n={n}/{setting}/test={test}/{cells}/{draws}.log",
    priority: 2
    conda:
        ENVIRONMENT
    resources:
        **needs_of(plan.null_law),
    params:
        job=job_of(plan.null_law),
    shell:
        RUN


rule pvalues:
    """One test on one panel of the paper's model: a β with all its γ."""
    input:
        inputs_of(plan.pvalues, "null", "ranks"),
        test="results/tests/{test}",
        data="results/data/n={n}/{batch}.npy",
    output:
        "results/batches/n={n}/{setting}/test={test}/beta={beta}/{batch}.tsv",
        record="results/batches/n={n}/{setting}/test={test}/beta={beta}/{batch}.record",
    log:
        "results/logs/pvalues/n={n}/{setting}/test={test}/beta={beta}/{batch}.log",
    conda:
        ENVIRONMENT
    resources:
        **needs_of(plan.pvalues),
    params:
        job=job_of(plan.pvalues),
    shell:
        RUN
