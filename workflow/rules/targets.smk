# Short targets: `snakemake figure2` makes that figure, and any table of the same name.

for shown in {**STUDY.figures, **STUDY.tables}:
    if not is_rule(shown):

        rule:
            name:
                shown
            input:
                plan.outputs_of(plan.figure, name=shown) if shown in STUDY.figures else [],
                plan.outputs_of(plan.table, name=shown) if shown in STUDY.tables else [],
            params:
                stands_for_inputs=True,
