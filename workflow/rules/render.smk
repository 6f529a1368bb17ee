# Figures, tables and the verdicts on the paper's claims.


rule figure:
    """One entry of the config's figures."""
    input:
        tables_of("figures"),
    output:
        "results/figures/{name}.png",
        "results/figures/{name}.pdf",
        report(
            "results/figures/{name}.html",  # the report crops a tall image, but scrolls a page
            caption="../report/caption.rst",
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
        entry=lambda w: encoded(STUDY.figures[w.name]),
        code=lambda w: code_of("figure", module_of(kinds("figures")[STUDY.figures[w.name].kind])),
    shell:
        'bash "$SPARSEDEP_RUN" figure {params.code:q} {params.entry:q} {output:q}'
        " {input:q} >{log:q}"


rule table:
    """One entry of the config's tables."""
    input:
        tables_of("tables"),
    output:
        "results/tables/{name}.tex",
        "results/tables/{name}.md",
        report(
            "results/tables/{name}.html",
            caption="../report/caption.rst",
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
        entry=lambda w: encoded(STUDY.tables[w.name]),
        code=lambda w: code_of("table", module_of(kinds("tables")[STUDY.tables[w.name].kind])),
    shell:
        'bash "$SPARSEDEP_RUN" table {params.code:q} {params.entry:q} {output:q}'
        " {input:q} >{log:q}"


rule claims:
    """What the paper says about its figures, checked against this run."""
    input:
        tables_of("claims", "paper"),
    output:
        "results/claims.md",
        report(
            "results/claims.html",
            caption="../report/claims.rst",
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
        entry=lambda w: encoded(STUDY.claims["paper"]),
        code=code_of("claims"),
    shell:
        'bash "$SPARSEDEP_RUN" claims {params.code:q} {params.entry:q} {output:q}'
        " {input:q} >{log:q}"
