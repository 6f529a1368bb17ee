"""Time the library beside plain NumPy and SciPy, at the size of the config's `paper`."""

import tempfile
from pathlib import Path
from typing import Any

from sparsedep.files import write_text
from sparsedep.render.blocks import Block, Heading, Table
from sparsedep.render.markup import as_markdown
from sparsedep.study.config import resolve

from . import calls, study, timing


def main(config: dict[str, Any], output: Path) -> None:
    paper = resolve(config, study.ROOT).experiments.get("paper")
    if not paper or paper.cells or "permutation" in paper.calibration:
        raise ValueError("the benchmark times the experiment `paper`, with its shared null laws")
    setting = next(paper.settings())
    with tempfile.TemporaryDirectory() as name:
        folder, n = Path(name), setting.n
        blocks: list[Block] = [Heading(1, "Benchmark"), timing.machine()]
        blocks += [study.compare(setting, folder), calls.compare(n, folder)]
        growth = {
            "A job of all the paper's tests": [study.job(setting, k, folder) for k in (n, 10 * n)],
            "sparsedep test": [calls.command(calls.table(k, None, folder)) for k in (n, 10 * n)],
        }
    blocks.append(
        Table(
            f"Growth from n = {n:,} to ten times that, in whole processes with their start-up. "
            f"The job does {study.REPLICATES} replicates of the last panel.",
            ["Process", "Seconds at n", "At 10n", "Ratio", "MB at n", "At 10n", "Ratio"],
            [
                [what, *timing.ratio(seconds), *timing.ratio(megabytes, 0)]
                for what, runs in growth.items()
                for seconds, megabytes in [zip(*runs, strict=True)]
            ],
        )
    )
    write_text(output, as_markdown(blocks))
