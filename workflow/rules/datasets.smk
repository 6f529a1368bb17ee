# The users' own files, through the same code as `sparsedep test`.

DATASET = "results/datasets/{name}.json"


rule dataset:
    """The tests on one entry of the config's datasets."""
    input:
        recipe=planned(DATASET, "recipe"),
        sources=planned(DATASET, "inputs"),
    output:
        DATASET,
        report(
            "results/datasets/{name}.txt",
            category="Datasets",
            labels={"kind": "results", "name": "{name}"},
        ),
        report(
            "results/datasets/{name}.png",
            category="Datasets",
            labels={"kind": "figure", "name": "{name}"},
        ),
    log:
        "results/logs/dataset/{name}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=planned(DATASET, "megabytes"),
        runtime=planned(DATASET, "minutes"),
    shell:
        "run_script dataset {input.recipe:q} {output:q} >{log:q} 2>&1"
