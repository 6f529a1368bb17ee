"""The shared nulls against literal permutation, on the same samples."""

from collections.abc import Iterator

from sparsedep.render import labels
from sparsedep.render.blocks import Table
from sparsedep.study.summaries import Results, mean

KINDS = ("permutation", "shared", "plain")


def build(results: Results) -> Iterator[Table]:
    """Give a table for each cell, which compares each shared null law with permutation."""
    if set(results.power.calibration) != set(KINDS):
        raise ValueError(f"this kind of table needs calibration: [{', '.join(KINDS)}]")
    found = {t: [results.rejected(t, calibration=kind) for kind in KINDS] for t in results.styles}
    digits = results.digits()
    for cell in sorted(set(zip(results.power.beta, results.power.gamma, strict=True))):
        rows = []
        for test, (literal, *others) in found.items():
            rows.append([results.label(test), f"{literal[cell].mean():.{digits}f}"])
            for other in others:
                agree = (other[cell] == literal[cell]).mean()
                rows[-1] += [f"{mean((other - literal)[[cell]]):{digits}}", f"{agree:.0%}"]
        setting = {"n": results.power.n.iloc[0], "beta": cell[0], "gamma": cell[1]}
        yield Table(
            f"Power by permutation with {labels.setting(setting)}, and its change under the "
            "default and the plain shared null, with 95% bootstrap intervals and the share of the "
            f"{results.replicates} samples that get the same decision.",
            ["Test", "Power", "Default", "Same", "Plain", "Same"],
            rows,
            title=labels.setting(setting),
        )
