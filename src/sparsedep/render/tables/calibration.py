"""The shared nulls against literal permutation, on the same samples."""

from collections.abc import Iterator

from sparsedep.render import wording
from sparsedep.render.blocks import Table
from sparsedep.study.summaries import Results, mean

KINDS = ("permutation", "shared", "plain")


def build(results: Results) -> Iterator[Table]:
    if set(results.power.calibration) != set(KINDS):
        raise ValueError(f"this kind of table needs calibration: [{', '.join(KINDS)}]")
    rows = []
    for test in results.styles:
        literal, shared, plain = (results.rejected(test, calibration=kind) for kind in KINDS)
        for cell in literal.columns:
            row = [f"{results.label(test)}, β = {cell[0]:g}", f"{cell[1]:g}"]
            row.append(f"{literal[cell].mean():.2f}")
            for other in (shared, plain):
                agree = (other[cell] == literal[cell]).mean()
                row += [f"{mean((other - literal)[[cell]])}", f"{agree:.0%}"]
            rows.append(row)
    yield Table(
        f"Power by permutation at n = {wording.size(results.power.n.iloc[0])}, and how it changes "
        "under the default and the plain shared null, with 95% bootstrap intervals and the share "
        f"of the {results.replicates} samples that get the same decision.",
        ["Test", "γ", "Power", "Default", "Same", "Plain", "Same"],
        rows,
    )
