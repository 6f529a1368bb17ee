# The users' own files, through the same code as `sparsedep test`.

from sparsedep.analysis.plan import dataset as tested


rule dataset:
    """The tests on one entry of the config's datasets."""
    input:
        files=lambda w: [
            local(file) if as_rule_output(file) else ancient(local(file))
            for file in planned(tested, w).arguments["files"]
        ],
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
        record="results/datasets/{name}.record",
    log:
        "results/logs/dataset/{name}.log",
    wildcard_constraints:
        name=one_of(STUDY.datasets),
    conda:
        ENVIRONMENT
    resources:
        **needs_of(tested),
    params:
        job=job_of(tested),
    shell:
        RUN
