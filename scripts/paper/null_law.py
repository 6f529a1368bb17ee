"""Write a part of one test's shared null law."""

from pathlib import Path

from sparsedep.study import nulls, replicates
from sparsedep.study.tasks import NullLaw


def main(law: NullLaw, draws: range, output: Path) -> None:
    replicates.write(output, len(law.cells.values), nulls.simulate(law, draws))
