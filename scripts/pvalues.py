"""Write one test's p-values, on one panel, for a batch of replicates."""

from pathlib import Path

import numpy as np

from sparsedep.files import write_text
from sparsedep.study import pvalues, replicates
from sparsedep.study.job import Spec, run


def main(spec: Spec, output: Path, data: Path, *null_parts: Path) -> None:
    batch = range(spec["start"], spec["stop"])
    latents = ((replicate, replicates.read(data, k)) for k, replicate in enumerate(batch))
    null = np.hstack([np.load(part) for part in null_parts]) if null_parts else None
    write_text(output, pvalues.as_text(batch, pvalues.compute(spec, latents, null)))


if __name__ == "__main__":
    run(main)
