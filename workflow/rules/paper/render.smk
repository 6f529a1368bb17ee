# Figures, tables, the numbers for a manuscript, and the verdicts on the paper's claims.


rule figure:
    """One entry of the config's figures."""
    input:
        redo_if_stale("figure"),
        power=shown_by("figures", "power"),
        pvalues=shown_by("figures", "pvalues"),
        sheets=style_sheets,
    output:
        png="results/figures/{name}.png",
        pdf="results/figures/{name}.pdf",
        html=report(
            "results/figures/{name}.html",  # the report crops a tall image, but scrolls a page
            caption="../../report/caption.rst",
            category=category("figures"),
            labels={"kind": "figure", "name": "{name}"},
        ),
    log:
        "results/logs/figure/{name}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        caption=caption("figures"),
        entry=lambda w: as_json(STUDY.figures[w.name]),
        code=rendering_code("paper/figure", "figures"),
        recipe=recipe("figure"),
    shell:
        'source "$SPARSEDEP_RUN" paper/figure --code {params.code:q} --recipe {params.recipe:q}'
        " --entry {params.entry:q} --name {wildcards.name} --power {input.power:q}"
        " --pvalues {input.pvalues:q} --png {output.png:q} --pdf {output.pdf:q}"
        " --html {output.html:q} >{log:q}"


rule table:
    """One entry of the config's tables."""
    input:
        redo_if_stale("table"),
        power=shown_by("tables", "power"),
        pvalues=shown_by("tables", "pvalues"),
    output:
        tex="results/tables/{name}.tex",
        markdown="results/tables/{name}.md",
        html=report(
            "results/tables/{name}.html",
            caption="../../report/caption.rst",
            category=category("tables"),
            labels={"kind": "table", "name": "{name}"},
        ),
    log:
        "results/logs/table/{name}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        caption=caption("tables"),
        entry=lambda w: as_json(STUDY.tables[w.name]),
        code=rendering_code("paper/table", "tables"),
        recipe=recipe("table"),
    shell:
        'source "$SPARSEDEP_RUN" paper/table --code {params.code:q} --recipe {params.recipe:q}'
        " --entry {params.entry:q} --name {wildcards.name} --power {input.power:q}"
        " --pvalues {input.pvalues:q} --tex {output.tex:q} --markdown {output.markdown:q}"
        " --html {output.html:q} >{log:q}"


rule numbers:
    """The power tables as a LaTeX command, by which a manuscript quotes them."""
    input:
        redo_if_stale("numbers"),
        power=quoted("power"),
        pvalues=quoted("pvalues"),
        macros=ancient(local(f"{ROOT}/workflow/latex/result.tex")),
    output:
        "results/numbers.tex",
    log:
        "results/logs/numbers.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        run=STUDY.runs[-1],
        level=STUDY.level,
        code=lambda _: code_of("paper/numbers"),
        recipe=recipe("numbers"),
    shell:
        'source "$SPARSEDEP_RUN" paper/numbers --code {params.code:q} --recipe {params.recipe:q}'
        " --run {params.run} --level {params.level} --power {input.power:q}"
        " --pvalues {input.pvalues:q} --macros {input.macros:q} --output {output:q} >{log:q}"


rule claims:
    """What the paper says about its figures, checked against this run."""
    input:
        redo_if_stale("claims"),
        power=shown_by("claims", "power"),
        pvalues=shown_by("claims", "pvalues"),
    output:
        markdown="results/claims.md",
        html=report(
            "results/claims.html",
            caption="../../report/claims.rst",
            category="The paper",
            labels={"kind": "verdicts", "name": "claims"},
        ),
    log:
        "results/logs/claims.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        entry=lambda w: as_json(output_entry("claims", w)),
        code=lambda _: code_of("paper/claims"),
        recipe=recipe("claims"),
    shell:
        'source "$SPARSEDEP_RUN" paper/claims --code {params.code:q} --recipe {params.recipe:q}'
        " --entry {params.entry:q} --power {input.power:q} --pvalues {input.pvalues:q}"
        " --markdown {output.markdown:q} --html {output.html:q} >{log:q}"
