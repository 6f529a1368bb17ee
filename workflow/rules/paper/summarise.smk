# From batches of p-values to the tables that users keep. {name} is an experiment's.


rule pvalue_table:
    """An experiment's p-values, for every test, cell and replicate."""
    input:
        redo_if_stale("pvalue_table"),
        unpack(batch_files),
    output:
        "results/pvalues/{name}.tsv",
    log:
        "results/logs/pvalue_table/{name}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        experiment=lambda w: in_full(STUDY.experiments[w.name]),
        columns=setting_columns,
        batches=batches_by_setting,
        code=lambda _: code_of("paper/pvalue_table"),
        recipe=recipe("pvalue_table"),
    shell:
        'source "$SPARSEDEP_RUN" paper/pvalue_table --code {params.code:q}'
        " --recipe {params.recipe:q} --experiment {params.experiment:q}"
        " --columns {params.columns:q} --batches {params.batches:q} --output {output:q} >{log:q}"


rule power_table:
    """An experiment's power at the config's level."""
    input:
        redo_if_stale("power_table"),
        pvalues="results/pvalues/{name}.tsv",
    output:
        "results/power/{name}.tsv",
    log:
        "results/logs/power_table/{name}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        level=STUDY.level,
        code=lambda _: code_of("paper/power_table"),
        recipe=recipe("power_table"),
    shell:
        'source "$SPARSEDEP_RUN" paper/power_table --code {params.code:q}'
        " --recipe {params.recipe:q} --level {params.level} --pvalues {input.pvalues:q}"
        " --output {output:q} >{log:q}"


rule provenance:
    """The resolved config, package versions and commit behind a target's results."""
    input:
        redo_if_stale("provenance"),
        recorded_files,
    output:
        "results/{name,provenance|provenance-extensions}.json",
    log:
        "results/logs/{name}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        config=recorded_config,
        files=lambda w: as_json(recorded_files(w)),
        code=lambda _: code_of("paper/provenance"),
        recipe=recipe("provenance"),
    shell:
        'source "$SPARSEDEP_RUN" paper/provenance --code {params.code:q} --recipe {params.recipe:q}'
        " --config {params.config:q} --files {params.files:q} --copies {input:q}"
        " --output {output:q} >{log:q}"
