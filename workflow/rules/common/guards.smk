# Guards against a result that looks up to date but is not, and against a full disk.

import os
import shutil
import sys
from functools import cache

from sparsedep.plugins import catalog, syntax
from sparsedep.study.arguments import span
from sparsedep.study.code import module_of, whole_workflow

# Snakemake remembers `params:` in .snakemake/. If that is lost, this file is made anew, and as an
# input of the first rules it has everything rebuilt.
RECORDS = Path(".snakemake/sparsedep-records")
if not RECORDS.exists():
    RECORDS.parent.mkdir(exist_ok=True)
    RECORDS.touch()


def records(wildcards):
    """Give the first rules that input, provided that Snakemake will compare their `params:`."""
    triggers = {trigger.name.lower() for trigger in workflow.rerun_triggers}
    if missing := sorted({"code", "input", "params"} - triggers):
        stop(
            f"your profile or command leaves {', '.join(missing)} out of rerun-triggers, so results "
            "from other settings would count as up to date; add --rerun-triggers code input mtime "
            "params software-env"
        )
    return local(str(RECORDS))  # neither a module's prefix nor remote storage applies to it


# On a cluster, each job reads the config, the code and the datasets again. So the run passes on
# their digests from its start, and a job that finds any other digest stops.


def as_at_start(digest, what):
    """Stop a cluster's job unless the run began with this digest."""
    if workflow.remote_exec and digest not in os.getenv("SPARSEDEP_AT_START", "").split():
        sys.exit(f"error: {what} was edited after this run began; start the run again")
    return digest


def config_and_code():
    """Give one digest of the config, of our code, and of the user's tests and models in use."""
    entries = STUDY.experiments.values()
    tests = {test for each in entries for test in each.tests}
    tests |= {test for each in STUDY.datasets.values() for test in each.methods}
    try:
        files = [catalog.traits(test).path for test in tests]
        files += [catalog.model(each.model).path for each in entries]
        return syntax.digest([repr(STUDY), whole_workflow(ROOT, tuple(map(module_of, files)))])
    except ValueError as error:
        stop(error)


@cache
def contents_of(file):
    """Give the digest of a dataset's file. Dates would miss its replacement by an older file."""
    return as_at_start(syntax.digest_of_file(file), file)


AT_START = [as_at_start(config_and_code(), "the config or the code")]
if not workflow.remote_exec:
    DATA_FILES = [file for each in STUDY.datasets.values() for file in each.files]
    AT_START += [contents_of(file) for file in DATA_FILES if os.path.isfile(file)]
    AT_START += os.getenv("SPARSEDEP_AT_START", "").split()  # a parent may import us twice
    os.environ["SPARSEDEP_AT_START"] = " ".join(AT_START)


envvars:
    "SPARSEDEP_AT_START",


onstart:
    for note in STUDY.left_out.values():
        print(f"note: {note}", file=sys.stderr)
    needed = sum(
        24 * int(job.wildcards.n) * len(span(job.wildcards.batch))  # the data with their ranks
        for job in workflow.dag.needrun_jobs()
        if job.rule.name == "generate" and not os.path.exists(job.output[0])
    )
    disk = next(path for path in ("results/data", "results", ".") if os.path.exists(path))
    if needed > (free := shutil.disk_usage(disk).free):
        stop(
            f"this run needs {needed/1e6:,.0f} MB of disk, but {free/1e6:,.0f} MB are free; "
            "lower n or replicates, or delete old folders of results/data"
        )
