# The users' own files, through the same code as `sparsedep test`.


rule dataset:
    """The tests on one entry of the config's datasets."""
    input:
        redo_if_stale("dataset"),
        files=dataset_files,
    output:
        json="results/datasets/{name}.json",
        text=report(
            "results/datasets/{name}.txt",
            category="Datasets",
            labels={"kind": "results", "name": "{name}"},
        ),
        plot=report(
            "results/datasets/{name}.png",
            category="Datasets",
            labels={"kind": "figure", "name": "{name}"},
        ),
    log:
        "results/logs/dataset/{name}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=lambda w: megabytes(most_rows(w)),
        runtime=lambda w: minutes(3000 * most_rows(w)),
    params:
        options=lambda w: as_json(STUDY.datasets[w.name].options),
        code=dataset_code,
        recipe=recipe("dataset"),
    shell:
        'source "$SPARSEDEP_RUN" analysis/dataset --code {params.code:q} --recipe {params.recipe:q}'
        " --redo {output.json:q} --options {params.options:q} --files {input.files:q}"
        " --json {output.json:q} --text {output.text:q} --plot {output.plot:q} >{log:q}"
