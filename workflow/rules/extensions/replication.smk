# The replication report. It needs LaTeX, so no other target asks for it.


rule facts:
    """The verdicts and the record of the run, as LaTeX commands."""
    input:
        redo_if_stale("facts"),
        power=shown_by("claims", "power"),
        pvalues=shown_by("claims", "pvalues"),
    output:
        "results/facts.tex",
    log:
        "results/logs/facts.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        entry=lambda w: as_json(output_entry("claims", w)),
        saved=saved_record,
        code=lambda _: code_of("extensions/facts"),
        recipe=recipe("facts"),
    shell:
        'source "$SPARSEDEP_RUN" extensions/facts --code {params.code:q} --recipe {params.recipe:q}'
        " --entry {params.entry:q} --saved {params.saved:q} --power {input.power:q}"
        " --pvalues {input.pvalues:q} --output {output:q} >{log:q}"


rule replication:
    """A report of about four pages on this run, with its source."""
    input:
        redo_if_stale("replication"),
        template=ancient(local(f"{ROOT}/workflow/latex/replication.tex")),
        parts=report_parts,
    output:
        pdf="results/replication.pdf",
        tex="results/replication.tex",
    log:
        "results/logs/replication.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=lambda _: code_of("extensions/replication"),
        recipe=recipe("replication"),
    shell:
        'source "$SPARSEDEP_RUN" extensions/replication --code {params.code:q}'
        " --recipe {params.recipe:q} --template {input.template:q} --parts {input.parts:q}"
        " --pdf {output.pdf:q} --tex {output.tex:q} >{log:q}"
