# The inputs and params of the replication report.

from sparsedep.extensions.typesetting import require_pdflatex

REPORTED = {"figures": ["figure1", "figure2", "figure3"], "tables": ["size"]}


def report_parts(_):
    """List what the report reads. What it lacks is said now, and not after the simulations."""
    try:
        require_pdflatex()
    except ValueError as error:
        stop(error)
    for section, names in (REPORTED | {"claims": [CLAIMS_ENTRY]}).items():
        for name in set(names) - getattr(STUDY, section).keys():
            stop(f"the replication report shows {section}.{name}, which this config leaves out")
    return [
        *expand("results/figures/{name}.pdf", name=REPORTED["figures"]),
        *expand("results/tables/{name}.tex", name=REPORTED["tables"]),
        "results/numbers.tex",
        "results/facts.tex",
    ]


def saved_record(wildcards):
    """Give the record of the saved p-values that the claims are about, if they are saved ones."""
    shown = output_entry("claims", wildcards)
    (run,), (experiment,) = shown.runs, shown.experiments
    return as_json({} if run == CURRENT else STUDY.saved[run].experiments[experiment])
