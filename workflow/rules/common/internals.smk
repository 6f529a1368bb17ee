# All that reaches inside Snakemake, which has no public way to do these things.
# tests/workflow/test_verbs.py fails if any of it stops working.

import os
from contextlib import contextmanager

from sparsedep.study import reruns, start, tidying

RESULTS = Path(workflow.modifier.path_modifier.replace_prefix("results/"))  # under any prefix
STORAGE = workflow.storage_settings.default_storage_provider is not None
USES_CONDA = any(way.name == "CONDA" for way in workflow.deployment_settings.deployment_method)
TYPED = workflow.config_settings.config  # what --config gave
SHIPPED = [ROOT / "config/config.yaml", ROOT / "config/extensions.yaml"]
CONFIG_FILES = [] if workflow.remote_exec else [*SHIPPED, *workflow.configfiles]


@contextmanager
def refusing():
    """End the run on bad input, with a message and no traceback."""
    try:
        yield
    except (ValueError, OSError) as error:
        sys.exit(f"Cannot start: {error}")


def is_rule(name):
    return name in rules._rules or workflow.is_rule(name)


def as_rule_output(file):
    """Spell a file as the rule that makes it does, or give None if no rule makes it."""
    spellings = (os.path.relpath(file), os.path.abspath(file), file)
    return next((s for s in spellings if any(r.is_producer(s) for r in workflow.rules)), None)


def check_room_for(plan, experiment):
    """Only a real run needs room: --unlock and --delete-all-output must work on a full disk."""
    runs = workflow.executor_plugin and not (workflow.dryrun or workflow.touch)
    if runs and workflow.is_main_process and not STORAGE:
        tidying.check_room_for(RESULTS, plan, experiment)


def commands_of(jobs):
    """Give the command of each of Snakemake's jobs that is in our plan."""
    found = {job: job.params.get("job") for job in jobs}
    return {job: each for job, each in found.items() if PLAN.has(getattr(each, "job", None))}


def read_stages_as_targets(asked):
    """Snakemake refuses a rule with wildcards as a target. We read it as `--until` that rule."""
    named = {name: workflow.get_rule(name) for name in asked.targets if workflow.is_rule(name)}
    stages = {n for n, each in named.items() if each.has_wildcards() and each.params.get("job")}
    if others := stages and sorted({*asked.targets} - stages):
        raise ValueError(
            f"ask for {', '.join(others)} with --until {' '.join(stages)}, or one at a time"
        )
    asked.targets, asked.until = {*asked.targets} - stages, {*asked.until} | stages
    asked.forcerun = {*asked.forcerun} | (stages if asked.forcetargets else set())
    unknown = [name for name in asked.targets if name not in named and not as_rule_output(name)]
    start.say(start.why_not(STUDY, unknown))


def judge_by_records(dag):
    """Force each job whose record disagrees with the plan, and tell and tidy before the first."""
    update_needrun, postprocess, stale = dag.update_needrun, dag.postprocess, {}

    async def judged(*arguments, **keywords):
        forced = {each for each in dag.forcerules if each.params.get("stands_for_inputs")}
        dag.forcefiles.update(file for job in dag.jobs if job.rule in forced for file in job.input)
        for job, command in commands_of(job for job in dag.jobs if job not in stale).items():
            *files, record = job.output
            if record.is_storage and await record.exists_in_storage():
                await record.retrieve_from_storage()
            # A missing result is left to Snakemake, which makes it only if a later job needs it.
            present = any([await file.exists() for file in files])
            stale[job] = present and reruns.fault(command.job, command.results)
            if stale[job]:
                dag.forcefiles.update(files)
        await update_needrun(*arguments, **keywords)

    async def started(*arguments, check_initial=False, **keywords):
        await postprocess(*arguments, check_initial=check_initial, **keywords)
        if check_initial and (asked := commands_of(dag.jobs)):  # once, with the folder locked
            coming = {job: command.job for job, command in asked.items() if dag.needrun(job)}
            triggers = {trigger.name for trigger in workflow.rerun_triggers}
            with refusing():
                start.Start(
                    PLAN,
                    next(iter(asked.values())).results,
                    asked=[command.job for command in asked.values()],
                    coming=[*coming.values()],
                    stale=[coming[job] for job in coming if stale[job]],
                    dry_run=workflow.dryrun,
                    touch=workflow.touch,
                    in_storage=STORAGE,
                    fewer_triggers=not triggers >= {"CODE", "PARAMS"},
                ).begin()

    dag.update_needrun, dag.postprocess = judged, started


def prepared(*arguments, prepare=workflow._prepare_dag, **keywords):
    """Snakemake has no hook between reading its targets and choosing its jobs, nor in a module."""
    with refusing():
        read_stages_as_targets(workflow.dag_settings)
    prepare(*arguments, **keywords)
    if workflow.is_main_process:
        judge_by_records(workflow.dag)


workflow._prepare_dag = prepared
