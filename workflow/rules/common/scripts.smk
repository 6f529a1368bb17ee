# How scripts are started. scripts/run.sh says why that is by `shell:` and not by `script:`.

import os
import sys

from sparsedep.study.arguments import as_json
from sparsedep.study.code import code

ENVIRONMENT = f"{ROOT}/workflow/envs/jobs.yaml"
os.environ.update(
    SPARSEDEP_RUN=f"{ROOT}/scripts/run.sh",
    SPARSEDEP_PYTHON=sys.executable,
    SPARSEDEP_CONDA=os.getenv("CONDA_PREFIX", ""),
)
# Where the jobs of this run keep what they have printed, so that each warning is shown once.
os.environ.setdefault("SPARSEDEP_SAID", f".snakemake/sparsedep-said/{os.urandom(8).hex()}")


def code_of(script, *loads):
    """Give `params.code`: a digest of the script, the modules it loads by name, and their imports."""
    try:
        return as_json(code(ROOT, script, *loads))
    except ValueError as error:
        stop(error)
