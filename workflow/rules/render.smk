# Figures, tables and the verdicts on the paper's claims.

FIGURE = "results/figures/{name}.png"
TABLE = "results/tables/{name}.tex"
CLAIMS = "results/claims.md"


rule figure:
    """One entry of the config's figures."""
    input:
        recipe=planned(FIGURE, "recipe"),
        sources=planned(FIGURE, "inputs"),
    output:
        FIGURE,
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
        mem_mb=planned(FIGURE, "megabytes"),
        runtime=planned(FIGURE, "minutes"),
    params:
        caption=caption("figures"),
    shell:
        "run_script figure {input.recipe:q} {output:q} >{log:q} 2>&1"


rule table:
    """One entry of the config's tables."""
    input:
        recipe=planned(TABLE, "recipe"),
        sources=planned(TABLE, "inputs"),
    output:
        TABLE,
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
        mem_mb=planned(TABLE, "megabytes"),
        runtime=planned(TABLE, "minutes"),
    params:
        caption=caption("tables"),
    shell:
        "run_script table {input.recipe:q} {output:q} >{log:q} 2>&1"


rule claims:
    """What the paper says about its figures, checked against this run."""
    input:
        recipe=planned(CLAIMS, "recipe"),
        sources=planned(CLAIMS, "inputs"),
    output:
        CLAIMS,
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
        mem_mb=planned(CLAIMS, "megabytes"),
        runtime=planned(CLAIMS, "minutes"),
    shell:
        "run_script claims {input.recipe:q} {output:q} >{log:q} 2>&1"
