# The config as STUDY, its jobs as PLAN, and the functions by which a rule looks up its job.

import os
import re

from sparsedep.study import config_files, paper_first, plan
from sparsedep.study.job import Command, Job, files_in

ENVIRONMENT = f"{ROOT}/workflow/envs/jobs.yaml"
# The rules use `shell:`, because with `script:` a mere `touch` would repeat a simulation.
RUN = (
    "{params.job} {log:q} >{log:q} || {{ [ $? != 137 ] || echo error: the job of {log:q}"
    " was killed, most likely for lack of memory. Lower n, or use fewer cores. >&2; exit 1; }}"
)
# Where the jobs of this run keep what they have printed, so that each warning is shown once.
os.environ.setdefault("SPARSEDEP_SAID", f".snakemake/sparsedep-said/{os.urandom(8).hex()}")

with refusing():
    for file in CONFIG_FILES:
        for pitfall in config_files.pitfalls(file):
            print(f"warning: {pitfall}", file=sys.stderr)
    STUDY, SETTINGS = paper_first.load(config_files.unquoted(config, TYPED), ROOT)
    their_own = Path(ENVIRONMENT) if USES_CONDA and (ROOT / "src").is_dir() else None
    PLAN = plan.Plan(STUDY, ROOT, their_own, before=check_room_for, elsewhere=as_rule_output)


# Snakemake reads it too, for its report, but only now that any fault in it has been named.
configfile: str(SHIPPED[0])


def one_of(names):
    """Match only the config's names, so that a rule of the user's may make any other."""
    return "|".join(map(re.escape, names)) or "(?!)"


def planned(maker, wildcards):
    with refusing():
        return PLAN.job_of(maker, dict(wildcards.items()))


def inputs_of(maker, *names):
    """Declare these inputs of a job, and the records of all its inputs."""

    def declared(wildcards):
        job = planned(maker, wildcards)
        # A file that no rule makes counts by its contents, which are in the recipe, not by its date.
        flagged = lambda file: ancient(local(str(file))) if isinstance(file, Path) else file
        records = dict.fromkeys(str(Path(file).with_suffix(".record")) for file in job.sources)
        found = {name: [*map(flagged, files_in(job.inputs[name]))] for name in names}
        return found | {"records": [*map(ancient, records)]}

    return unpack(declared)


def job_of(maker):
    """Give `params.job`. Its record shows where a module's prefix or storage has put results/."""

    def command(wildcards, output):
        job = planned(maker, wildcards)
        return Command(job, ROOT, Path(output.record).parents[job.outputs[0].count("/") - 1])

    return command


def unrecorded(script, output, **arguments):
    """Give `params.job` for a measurement that is made anew whenever it is asked for."""
    return lambda _: Command(
        PLAN.unrecorded(Job(script, arguments, outputs=[output])), ROOT, RESULTS
    )


def needs_of(maker):
    """Give the memory and the time that a job asks of a cluster."""
    return {
        "mem_mb": lambda wildcards: planned(maker, wildcards).megabytes,
        "runtime": lambda wildcards: planned(maker, wildcards).minutes,
    }


def caption(entries):
    """Escape the config's caption, so that the report shows it as typed."""
    return lambda w: re.sub(r"([^\w\s]|_)", r"\\\1", entries[w.name].caption)


def category(entries):
    return lambda w: "Beyond the paper" if STUDY.is_extension(entries[w.name]) else "The paper"


def target_files(extensions):
    """List every file of a target, so that a deleted one is made again."""
    with refusing():
        return [*PLAN.target_files(extensions), plan.PROVENANCE[extensions]]
