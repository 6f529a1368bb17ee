# P-values on any model but the paper's, or with `together: true`. No data are stored.


rule model_pvalues:
    """A test, or several joined by +, on all the cells of a model. The job draws its samples."""
    input:
        redo_if_stale("model_pvalues"),
        unpack(named_null_files),
        tests=lambda w: expand("results/tests/{test}", test=w.test.split("+")),
    output:
        "results/batches/n={n}/{setting}/test={test}/model={model}/{batch}.tsv",
    log:
        "results/logs/pvalues/n={n}/{setting}/test={test}/model={model}/{batch}.log",
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=sample_megabytes,
        runtime=panel_minutes,
    params:
        panels=lambda w: as_json(panels(w)),
        code=lambda w: simulation_code("extensions/model_pvalues", panels(w)),
        nulls=nulls_by_test,
        recipe=recipe("model_pvalues"),
    shell:
        'source "$SPARSEDEP_RUN" extensions/model_pvalues --code {params.code:q}'
        " --recipe {params.recipe:q} --redo {input.tests:q} --panels {params.panels:q}"
        " --batch {wildcards.batch} --nulls {params.nulls:q} --output {output:q} >{log:q}"
