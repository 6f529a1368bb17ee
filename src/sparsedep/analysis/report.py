"""An analysis as a table for people, or as JSON for programs."""

import json
import math
import textwrap
from dataclasses import asdict
from decimal import ROUND_CEILING, Context

from sparsedep.analysis.analysis import Analysis, describe_rows
from sparsedep.analysis.readers.source import label
from sparsedep.api.dependence import DependenceResult

# Closed-form tails underflow near here, and a p-value of 0 would be untrue.
_SMALLEST_SHOWN = 1e-300
_MEANING = {
    "greater": "positive dependence",
    "less": "negative dependence",
    "two-sided": "dependence of either sign",
}
_WAYS = {"known": "known law", "numerical": "numerical law", "bound": "tail bound"}


def as_text(analysis: Analysis) -> str:
    request, results = analysis.request, analysis.results
    table = [("method", "statistic", "p-value", "resamples", "found by", "best fit")]
    for method, result in results.items():
        resamples = "-" if result.n_resamples is None else f"{result.n_resamples:,}"
        numbers = f"{result.statistic:.6g}", _pvalue(result), resamples
        source = _WAYS.get(result.calibration, result.calibration)
        table.append((method, *numbers, source, _fit(result)))
    if not any(row[-1] for row in table[1:]):
        table[0] = (*table[0][:-1], "")
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    settings = [
        f"x: {request.x} in {label(request.files[0])}",
        f"y: {request.y} in {label(request.files[-1])}",
        f"rows: {describe_rows(analysis.pairs)}",
        f"alternative: {request.alternative} ({_MEANING[request.alternative]})",
        *([f"tail: {request.tail}"] if request.tail != "both" else []),
        f"seed: {request.seed}",
    ]
    opening = [summary(analysis)] if "omnibus" in results else []
    if request.fdr:
        rate, count = request.fdr, analysis.named.size
        opening.append(f"Shared rows named at a false discovery rate of {rate:g}: {count:,}.")
    parts = [
        [_wrapped(f"WARNING ({each.kind}): ", each.message) for each in analysis.warnings],
        opening,
        settings,
        ["  ".join(map("{:{}{}}".format, row, "<>>><<", widths)).rstrip() for row in table],
        [_wrapped("* ", note) for note in (*analysis.notes, *_bound_notes(analysis))],
    ]
    return "\n\n".join("\n".join(part) for part in parts if part) + "\n"


def summary(analysis: Analysis) -> str:
    """One sentence on the omnibus test."""
    result, meaning = analysis.results["omnibus"], _MEANING[analysis.request.alternative]
    shown = _pvalue(result)
    finding = f"evidence of {meaning} (omnibus p {shown if '<' in shown else f'= {shown}'})"
    if result.pvalue > 0.05:
        sentence = f"There is no clear {finding}"
    else:
        strong = "strong " if result.pvalue <= 0.001 else ""
        sentence = f"There is {strong}{finding}: {result.description}"
    return sentence + ("; but see the warning above." if analysis.warnings else ".")


def as_json(analysis: Analysis) -> str:
    """Strict JSON, which has no infinity: that is written as the string "Infinity"."""
    request = analysis.request
    results = [
        {
            "method": method,
            "statistic": _json_number(result.statistic),
            "pvalue": max(float(result.pvalue), _SMALLEST_SHOWN),
            "pvalue_is_bound": _is_bound(result) or bool(result.pvalue < _SMALLEST_SHOWN),
            "resamples": result.n_resamples,
            "epsilon": result.epsilon,
            "rho": result.rho,
            "calibration": result.calibration,
            "description": result.description,
        }
        for method, result in analysis.results.items()
    ]
    document = {
        "n": analysis.n,
        "dropped": analysis.dropped,
        "results": results,
        "dropped_by_reason": analysis.pairs.dropped,
        "files": list(request.files),
        "x": request.x,
        "y": request.y,
        "alternative": request.alternative,
        "seed": request.seed,
        "notes": analysis.notes,
        "warnings": [asdict(each) for each in analysis.warnings],
        "summary": summary(analysis) if "omnibus" in analysis.results else None,
        "tail": request.tail,
        "null": request.null,
        "fdr": request.fdr,
        "shared_rows": analysis.named.size if request.fdr else None,
    }
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def _json_number(value: float) -> float | str:
    return json.dumps(float(value)) if math.isinf(value) else float(value)


def _at_floor(result: DependenceResult) -> bool:
    # The next possible value is twice the floor.
    return result.n_resamples is not None and bool(result.pvalue < 1.5 / (1 + result.n_resamples))


def _is_bound(result: DependenceResult) -> bool:
    return bool(result.pvalue_is_bound) or _at_floor(result)


def _bound_notes(analysis: Analysis) -> list[str]:
    floors = [result.n_resamples for result in analysis.results.values() if _at_floor(result)]
    if not floors:
        bounded = any(map(_is_bound, analysis.results.values()))
        return ["<= marks a bound: the p-value is at most this."] if bounded else []
    if analysis.request.null == "shift" and set(floors) == {analysis.n - 1}:
        return ["<= marks a bound: no rotation was as extreme, and there are no more."]
    return ["<= marks a bound. Where no resample was as extreme, more --resamples can lower it."]


def _pvalue(result: DependenceResult) -> str:
    if _is_bound(result):  # rounded up, so that the bound holds
        bound = Context(prec=4, rounding=ROUND_CEILING).create_decimal(f"{result.pvalue:.12g}")
        return f"<= {float(bound):.4g}"
    return f"< {_SMALLEST_SHOWN}" if result.pvalue < _SMALLEST_SHOWN else f"{result.pvalue:.4g}"


def _fit(result: DependenceResult) -> str:
    if result.epsilon is None or result.rho is None:
        return ""
    # Near 1, the distance from 1 is what matters.
    gap = 1 - abs(result.rho)
    digits = max(2, 1 - math.floor(math.log10(gap))) if gap > 0 else 2
    return f"epsilon {result.epsilon:.2g}, rho {result.rho:.{digits}f}"


def _wrapped(lead: str, note: str) -> str:
    return textwrap.fill(
        note,
        88,
        initial_indent=lead,
        subsequent_indent="  ",
        break_long_words=False,
        break_on_hyphens=False,
    )
