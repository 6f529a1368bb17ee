"""Write a batch of replicates."""

from pathlib import Path

from sparsedep.study import replicates
from sparsedep.study.job import Spec, run


def main(spec: Spec, output: Path) -> None:
    replicates.write(output, spec["seed"], spec["n"], range(spec["start"], spec["stop"]))


if __name__ == "__main__":
    run(main)
