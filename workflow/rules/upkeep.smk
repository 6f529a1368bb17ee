# Targets for maintainers. Nothing else depends on them.


rule clean:
    """Delete all that the workflow wrote in results/. Other files there are left alone."""
    log:
        ".snakemake/sparsedep-clean.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        made=lambda _: [
            RESULTS / name
            for name in (
                "data ranks tests nulls batches recipes pvalues power figures tables checks datasets"
                " logs claims.md claims.html provenance.json provenance-extensions.json"
                " claims.record provenance.record provenance-extensions.record"
                " numbers.tex numbers.record facts.tex facts.record replication.tex replication.pdf"
                " replication.record larger_runs.tex larger_runs.record benchmark.md tuning.tsv"
            ).split()
        ],
    shell:
        "rm -rf {params.made:q} 2>{log:q}"


rule benchmark:
    """Time the fast code beside plain NumPy and SciPy. Timings are measured anew on each call."""
    log:
        "results/logs/benchmark.log",
    conda:
        ENVIRONMENT
    params:
        job=unrecorded(
            "benchmarks/report", "results/benchmark.md", config=SETTINGS | {"datasets": {}}
        ),
    shell:
        "{params.job} {log:q} >{log:q} && cat {params.job.results:q}/benchmark.md"


rule docs:
    """Refresh the copies in docs/results/, with any benchmark. The paper's tables are a saved run."""
    input:
        power="results/power/adaptive.tsv",
        claims="results/claims.md",
        larger="results/larger_runs.tex",
        provenance="results/provenance-extensions.json",
        figures=expand("results/figures/{name}.png", name=STUDY.figures),
        tables=expand("results/tables/{name}.md", name=STUDY.tables),
        checks=expand("results/checks/{name}.md", name=STUDY.checks),
    log:
        "results/logs/docs.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "mkdir -p docs/results"
        " && cp {input:q} $(find results -maxdepth 1 -name benchmark.md) docs/results 2>{log:q}"
        " && mv docs/results/larger_runs.tex workflow/latex/"
