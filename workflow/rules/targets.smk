# Short targets: `snakemake figure2` makes that figure, and `snakemake pvalues` stops at that stage.

for section in ("figures", "tables"):
    for shown in getattr(STUDY, section):
        if shown not in rules._rules and not workflow.is_rule(shown):

            rule:
                name:
                    shown
                input:
                    files_of_entry(section, shown),


def with_stages_as_targets(prepare):
    """Snakemake refuses a rule with wildcards as a target. We read it as `--until` that rule."""

    def prepared(*arguments, **keywords):
        asked = workflow.dag_settings
        stages = {name for name in asked.targets if name in RECORDED and workflow.is_rule(name)}
        stages = {name for name in stages if workflow.get_rule(name).has_wildcards()}
        if others := stages and sorted({*asked.targets} - stages):
            stop(f"ask for {', '.join(others)} with --until {' '.join(stages)}, or one at a time")
        asked.targets, asked.until = {*asked.targets} - stages, {*asked.until} | stages
        return prepare(*arguments, **keywords)

    return prepared


# The targets are known only after the Snakefile is read, and Snakemake offers no hook at that point.
if hasattr(workflow, "_prepare_dag"):
    workflow._prepare_dag = with_stages_as_targets(workflow._prepare_dag)
