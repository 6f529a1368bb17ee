# Data and null laws, then p-values. A {batch} of replicates is a range, such as 0-200.
# A {setting} is an experiment's name, with its value of any key that it lists.


rule generate:
    """A batch of replicates: the latent normal vectors that all cells and tests share."""
    input:
        redo_if_stale("generate"),
    output:
        "results/data/n={n}/{batch}.npy",
    log:
        "results/logs/generate/n={n}/{batch}.log",
    priority: 3
    conda:
        ENVIRONMENT
    resources:
        mem_mb=sample_megabytes,
        runtime=batch_minutes,
    params:
        seed=STUDY.seed,
        code=lambda _: code_of("paper/generate"),
        recipe=recipe("generate"),
    shell:
        'source "$SPARSEDEP_RUN" paper/generate --code {params.code:q} --recipe {params.recipe:q}'
        " --seed {params.seed} --n {wildcards.n} --batch {wildcards.batch} --output {output:q}"
        " >{log:q}"


rule ranks:
    """The replicates' rows, sorted once for all the rank tests."""
    input:
        redo_if_stale("ranks"),
        data="results/data/n={n}/{batch}.npy",
    output:
        "results/ranks/n={n}/{batch}.npy",
    log:
        "results/logs/ranks/n={n}/{batch}.log",
    priority: 2
    conda:
        ENVIRONMENT
    resources:
        mem_mb=sample_megabytes,
        runtime=batch_minutes,
    params:
        code=lambda _: code_of("paper/ranks"),
        recipe=recipe("ranks"),
    shell:
        'source "$SPARSEDEP_RUN" paper/ranks --code {params.code:q} --recipe {params.recipe:q}'
        " --batch {wildcards.batch} --data {input.data:q} --output {output:q} >{log:q}"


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
        redo_if_stale("null_law"),
        test="results/tests/{test}",
    output:
        "results/nulls/n={n}/{setting}/test={test}/{cells}/{draws}.npy",
    log:
        "results/logs/null_law/n={n}/{setting}/test={test}/{cells}/{draws}.log",
    priority: 2
    conda:
        ENVIRONMENT
    resources:
        mem_mb=sample_megabytes,
        runtime=null_minutes,
    params:
        law=lambda w: as_json(null_law(w)),
        code=lambda w: simulation_code("paper/null_law", [null_law(w)]),
        recipe=recipe("null_law"),
    shell:
        'source "$SPARSEDEP_RUN" paper/null_law --code {params.code:q} --recipe {params.recipe:q}'
        " --redo {input.test:q} --law {params.law:q} --draws {wildcards.draws} --output {output:q}"
        " >{log:q}"


rule pvalues:
    """One test on one panel of the paper's model: a β with all its γ."""
    input:
        redo_if_stale("pvalues"),
        test="results/tests/{test}",
        data="results/data/n={n}/{batch}.npy",
        null=lambda w: null_files(w)[w.test],
        ranks=rank_file,
    output:
        "results/batches/n={n}/{setting}/test={test}/beta={beta}/{batch}.tsv",
    log:
        "results/logs/pvalues/n={n}/{setting}/test={test}/beta={beta}/{batch}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=sample_megabytes,
        runtime=panel_minutes,
    params:
        panel=lambda w: as_json(*panels(w)),
        code=lambda w: simulation_code("paper/pvalues", panels(w)),
        recipe=recipe("pvalues"),
    shell:
        'source "$SPARSEDEP_RUN" paper/pvalues --code {params.code:q} --recipe {params.recipe:q}'
        " --redo {input.test:q} --panel {params.panel:q} --batch {wildcards.batch}"
        " --data {input.data:q} --ranks {input.ranks:q} --null {input.null:q} --output {output:q}"
        " >{log:q}"
