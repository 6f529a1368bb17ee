# What happens just before the first job: notes, a guard against a full disk, and tidying up.

import json
import math
import os
import shutil
import sys
from contextlib import suppress

from sparsedep.study.arguments import span


def refuse_a_full_disk(jobs):
    needed = sum(
        24 * int(job.wildcards.n) * len(span(job.wildcards.batch))  # the data with their ranks
        for job in jobs
        if job.rule.name == "generate" and not os.path.exists(job.output[0])
    )
    disk = next(path for path in ("results/data", "results", ".") if os.path.exists(path))
    if needed > (free := shutil.disk_usage(disk).free):
        stop(
            f"this run needs {math.ceil(needed / 1e6):,} MB of disk, but {free // 10**6:,} MB are "
            "free; lower n or replicates, or delete old folders of results/data"
        )


def drop_outdated_provenance(jobs):
    """A provenance must not go on describing a file that this run will replace."""
    replaced = {str(file) for job in jobs for file in job.output}
    for file in Path("results").glob("provenance*.json"):
        with suppress(OSError, ValueError, KeyError):
            if replaced.intersection(json.loads(file.read_bytes())["files"]):
                file.unlink()


def spare_the_scheduler():
    """Lift Snakemake's default limit of 100 jobs a second, which is meant for clusters.

    Under a limit, each finished job leaves a timer that solves the schedule again every second.
    """
    limit = getattr(workflow.scheduler, "job_rate_limiter", None)
    if workflow.local_exec and limit and (limit.max_jobs, limit.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


onstart:
    for note in STUDY.left_out.values():
        print(f"note: {note}", file=sys.stderr)
    refuse_a_full_disk(list(workflow.dag.needrun_jobs()))
    drop_outdated_provenance(list(workflow.dag.needrun_jobs()))
    spare_the_scheduler()
