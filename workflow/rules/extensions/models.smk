# P-values on any model but the paper's, or with `together: true`. No data are stored.

from sparsedep.extensions import plan as beyond


rule model_pvalues:
    """A test, or several joined by +, on all the cells of a model. The job draws its samples."""
    input:
        inputs_of(beyond.model_pvalues, "nulls"),
        tests=lambda w: expand("results/tests/{test}", test=w.test.split("+")),
    output:
        "results/batches/n={n}/{setting}/test={test}/model={model}/{batch}.tsv",
        record="results/batches/n={n}/{setting}/test={test}/model={model}/{batch}.record",
    log:
        "results/logs/pvalues/n={n}/{setting}/test={test}/model={model}/{batch}.log",
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        **needs_of(beyond.model_pvalues),
    params:
        job=job_of(beyond.model_pvalues),
    shell:
        RUN
