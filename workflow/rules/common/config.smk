# The config, checked and typed as STUDY, and the simulations that it asks for as TASKS.

import sys

if (ROOT / "src").is_dir():  # a checkout runs its own library
    sys.path.insert(0, str(ROOT / "src"))

from sparsedep.study.config import merged, resolve, shipped
from sparsedep.study.job_keys import Tasks


def stop(cause):
    """End the run with a message and no traceback."""
    sys.exit(f"Cannot start: {cause}")


def entry(table, key):
    """Look up what a file's name asks for, which a user may have typed."""
    if key not in table:
        stop(f"the config asks for no {key}")
    return table[key]


try:
    # A Snakefile that imports this one with a config of its own skips our `configfile:`.
    SETTINGS = merged(shipped(ROOT), config)
    STUDY = resolve(SETTINGS, ROOT)
    TASKS = Tasks(STUDY.experiments.values())
except (ValueError, OSError) as error:
    stop(error)


wildcard_constraints:
    n=r"\d+",
    name=r"[A-Za-z][\w-]*",
    setting=r"[^/]+",
    test=r"[\w+]+",
    beta=r"[^/]+",
    model=r"\w+",
    cells=r"[^/]+",
    batch=r"\d+-\d+",
    draws=r"\d+-\d+",
