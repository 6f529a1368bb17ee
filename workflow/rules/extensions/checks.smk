# Simulations that check the library itself, one for each file of scripts/extensions/checks/.


rule check:
    """One check. An effort of 1 is its full size."""
    input:
        redo_if_stale("check"),
    output:
        "results/batches/checks/{name}/effort={effort}.tsv",
    log:
        "results/logs/check/{name}/effort={effort}.log",
    priority: 4
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=lambda w: 10 + round(50 * float(w.effort)),
    params:
        seed=STUDY.seed,
        settings=check_settings,
        code=lambda w: code_of("extensions/check", f"checks.{w.name}"),
        recipe=recipe("check"),
    shell:
        'source "$SPARSEDEP_RUN" extensions/check --code {params.code:q} --recipe {params.recipe:q}'
        " --name {wildcards.name} --seed {params.seed} --effort {wildcards.effort:q}"
        " --settings {params.settings:q} --output {output:q} >{log:q}"


rule check_table:
    """What a check found, at the config's effort."""
    input:
        redo_if_stale("check_table"),
        found=check_result,
    output:
        markdown="results/checks/{name}.md",
        html=report(
            "results/checks/{name}.html",
            category="Beyond the paper",
            labels={"kind": "check", "name": "{name}"},
        ),
        tsv="results/checks/{name}.tsv",
    log:
        "results/logs/check_table/{name}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=lambda w: code_of("extensions/check_table", f"checks.{w.name}"),
        recipe=recipe("check_table"),
    shell:
        'source "$SPARSEDEP_RUN" extensions/check_table --code {params.code:q}'
        " --recipe {params.recipe:q} --name {wildcards.name} --found {input.found:q}"
        " --markdown {output.markdown:q} --html {output.html:q} --tsv {output.tsv:q} >{log:q}"


rule tuning:
    """Repeat the search behind the adaptive tests' priors, into results/tuning.tsv."""
    log:
        "results/logs/tuning.log",
    conda:
        ENVIRONMENT
    params:
        code=lambda _: code_of("extensions/tuning"),
    shell:
        'source "$SPARSEDEP_RUN" extensions/tuning --code {params.code:q}'
        " --output results/tuning.tsv >{log:q}"
