# The config, checked and typed as STUDY, and the simulations that it asks for as TASKS.

import sys

if (ROOT / "src").is_dir():  # a checkout runs its own library
    sys.path.insert(0, str(ROOT / "src"))

from sparsedep.study import config_files
from sparsedep.study.config import resolve
from sparsedep.study.job_keys import Tasks


def stop(cause):
    """End the run with a message and no traceback."""
    sys.exit(f"Cannot start: {cause}")


def entry(table, key):
    """Look up what a file's name asks for, which a user may have typed."""
    if key not in table:
        stop(f"the config asks for no {key}")
    return table[key]


SHIPPED = [f"{ROOT}/config/config.yaml", f"{ROOT}/config/extensions.yaml"]
try:
    # config/config.yaml over config/extensions.yaml, and then --configfile and --config over both.
    for file in [] if workflow.remote_exec else [*SHIPPED, *workflow.configfiles]:
        for pitfall in config_files.pitfalls(file):
            print(f"warning: {pitfall}", file=sys.stderr)
    SETTINGS = config_files.merged(config_files.shipped(ROOT), config)
    STUDY = resolve(SETTINGS, ROOT)
    TASKS = Tasks(STUDY.experiments.values())
except (ValueError, OSError) as error:
    stop(error)


# Snakemake reads it too, for its report, but only now that any fault in it has been named.
configfile: SHIPPED[0]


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
