# Targets for maintainers. Nothing else depends on them.


rule benchmark:
    """Time the fast code beside plain NumPy and SciPy. Timings are measured anew on each call."""
    log:
        "results/logs/benchmark.log",
    conda:
        ENVIRONMENT
    params:
        config=lambda wildcards: json.dumps(config),
    shell:
        "run_script benchmark {params.config:q} results/benchmark.md >{log:q} 2>&1"
        " && cat results/benchmark.md"


rule tuning:
    """Repeat the search behind the adaptive tests' priors, into results/tuning.tsv."""
    log:
        "results/logs/tuning.log",
    conda:
        ENVIRONMENT
    shell:
        "run_script tuning results/tuning.tsv >{log:q} 2>&1"


rule docs:
    """Refresh the copies in docs/results/."""
    input:
        PLAN.targets["all"],
        extension_files,
        power=expand("results/power/{name}.tsv", name=["paper", "adaptive"]),
        records=["results/claims.md", "results/provenance.json"],
        figures=expand("results/figures/{name}.png", name=PLAN.config["figures"]),
        tables=expand("results/tables/{name}.md", name=PLAN.config["tables"]),
    log:
        "results/logs/docs.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "mkdir -p docs/results && cp {input.power:q} {input.records:q} {input.figures:q}"
        " {input.tables:q} docs/results 2>{log:q}"
