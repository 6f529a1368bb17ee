"""Write a part of one test's shared null law."""

from pathlib import Path

from sparsedep.study import nulls
from sparsedep.study.job import Spec, run


def main(spec: Spec, output: Path) -> None:
    nulls.write(output, nulls.simulate(spec, range(spec["start"], spec["stop"])))


if __name__ == "__main__":
    run(main)
