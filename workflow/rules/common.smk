# The plan of jobs, and the helpers with which rules look their job up in it.

import json
import re
import shlex
import sys
from pathlib import Path

ROOT = Path(workflow.basedir)
# A checkout runs its own library; an installed workflow sits inside the package.
LIBRARY = ROOT / "src" if (ROOT / "src").is_dir() else ROOT.parents[1]
sys.path.insert(0, str(LIBRARY))

from sparsedep.study.config import resolve
from sparsedep.study.plan import Plan

try:
    PLAN = Plan(resolve(config, ROOT), ROOT / "scripts")
except (ValueError, OSError, SyntaxError) as error:
    sys.exit(f"Cannot start: {error}")


def quoted(path):
    """For the shell, and for Snakemake's formatting of the command."""
    return shlex.quote(str(path)).replace("{", "{{").replace("}", "}}")


ENVIRONMENT = str(ROOT / "environment.yml")

# `run_script NAME ARGUMENT...` runs scripts/NAME.py. It is not in `params:`, where moving the
# folder or the environment would count as a change. The MALLOC settings keep glibc from
# handing each freed array back to the system, and paying to fault it in again.
shell.prefix(
    "set -euo pipefail; run_script() {{ MALLOC_MMAP_MAX_=0 MALLOC_TRIM_THRESHOLD_=4000000000 "
    + f'PYTHONPATH={quoted(LIBRARY)} {quoted(sys.executable)} {quoted(ROOT)}/scripts/"$1".py '
    + '"${{@:2}}"; }}; '
)


wildcard_constraints:
    name=r"[A-Za-z][\w-]*",
    test=r"\w+",
    key=r"[^/]+",
    part=r"\d+-\d+",


onstart:
    try:
        PLAN.check_disk(str(file) for job in workflow.dag.needrun_jobs() for file in job.output)
    except ValueError as error:
        sys.exit(f"Cannot start: {error}")
    if workflow.local_exec:
        # The limiter protects clusters. It leaves a timer running for every finished job,
        # which in a long local run takes a sixth of a core.
        workflow.scheduler.job_rate_limiter = None


def planned(pattern, attribute):
    """An attribute of the job that makes the file `pattern`, as a function of the wildcards."""

    def look_up(wildcards):
        file = pattern.format(**wildcards)
        if file not in PLAN.jobs:
            raise WorkflowError(f"the config asks for no {file}")
        value = getattr(PLAN.jobs[file], attribute)
        return json.dumps(value) if attribute == "spec" else value

    return look_up


def extension_files(wildcards):
    if "extensions_refused" in PLAN.config:
        sys.exit(f"Cannot start: {PLAN.config['extensions_refused']}")
    return PLAN.targets["extensions"]


def caption(section):
    """The config's caption, escaped so that the report shows it as typed."""
    return lambda wildcards: re.sub(
        r"([^\w\s]|_)", r"\\\1", PLAN.config[section][wildcards.name].get("caption", "")
    )


def category(section):
    def name(wildcards):
        experiment = PLAN.config[section][wildcards.name]["experiment"]
        extension = PLAN.config["experiments"][experiment]["extension"]
        return "Beyond the paper" if extension else "The paper"

    return name
