# Figures, tables, the numbers for a manuscript, and the verdicts on the paper's claims.


rule figure:
    """One entry of the config's figures."""
    input:
        inputs_of(plan.figure, "power", "pvalues", "sheets"),
    output:
        png="results/figures/{name}.png",
        pdf="results/figures/{name}.pdf",
        html=report(
            "results/figures/{name}.html",  # the report crops a tall image, but scrolls a page
            caption="../../report/caption.rst",
            category=category(STUDY.figures),
            labels={"kind": "figure", "name": "{name}"},
        ),
        record="results/figures/{name}.record",
    log:
        "results/logs/figure/{name}.log",
    wildcard_constraints:
        name=one_of(STUDY.figures),
    conda:
        ENVIRONMENT
    resources:
        **needs_of(plan.figure),
    params:
        caption=caption(STUDY.figures),
        job=job_of(plan.figure),
    shell:
        RUN


rule table:
    """One entry of the config's tables."""
    input:
        inputs_of(plan.table, "power", "pvalues"),
    output:
        tex="results/tables/{name}.tex",
        markdown="results/tables/{name}.md",
        html=report(
            "results/tables/{name}.html",
            caption="../../report/caption.rst",
            category=category(STUDY.tables),
            labels={"kind": "table", "name": "{name}"},
        ),
        record="results/tables/{name}.record",
    log:
        "results/logs/table/{name}.log",
    wildcard_constraints:
        name=one_of(STUDY.tables),
    conda:
        ENVIRONMENT
    resources:
        **needs_of(plan.table),
    params:
        caption=caption(STUDY.tables),
        job=job_of(plan.table),
    shell:
        RUN


rule numbers:
    """The power tables as a LaTeX command, by which a manuscript quotes them."""
    input:
        inputs_of(plan.numbers, "power", "pvalues", "shown", "macros"),
    output:
        "results/numbers.tex",
        record="results/numbers.record",
    log:
        "results/logs/numbers.log",
    conda:
        ENVIRONMENT
    resources:
        **needs_of(plan.numbers),
    params:
        job=job_of(plan.numbers),
    shell:
        RUN


rule claims:
    """What the paper says about its figures, checked against this run."""
    input:
        inputs_of(plan.claims, "power", "pvalues"),
    output:
        markdown="results/claims.md",
        html=report(
            "results/claims.html",
            caption="../../report/claims.rst",
            category="The paper",
            labels={"kind": "verdicts", "name": "claims"},
        ),
        record="results/claims.record",
    log:
        "results/logs/claims.log",
    conda:
        ENVIRONMENT
    resources:
        **needs_of(plan.claims),
    params:
        job=job_of(plan.claims),
    shell:
        RUN
