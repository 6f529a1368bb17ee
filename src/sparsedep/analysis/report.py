"""An analysis as a table for people, or as JSON for programs."""

import json
import math
import textwrap
from dataclasses import asdict
from decimal import ROUND_CEILING, Context
from typing import Any

from sparsedep.analysis.analysis import Analysis, describe_rows
from sparsedep.analysis.list_overlap import ListOverlap
from sparsedep.analysis.readers.source import label
from sparsedep.api.dependence import DependenceResult
from sparsedep.api.row_rates import UNRELIABLE
from sparsedep.calibration.procedure import Procedure

# The customary levels for "evidence" and "strong evidence". The p-value stands beside the words.
_CLEAR, _STRONG = 0.05, 0.001
_MEANING = {
    "greater": "positive dependence",
    "less": "negative dependence",
    "two-sided": "dependence of either sign",
}
_DIRECTIONS = {
    "high_high": "high in both columns",
    "low_low": "low in both columns",
    "high_low": "high in x and low in y",
    "low_high": "low in x and high in y",
}
_SOURCES = {"known": "known law", "numerical": "numerical law", "bound": "tail bound"}


def as_text(analysis: Analysis) -> str:
    """Write the warnings, the findings in words, the settings, the table and the notes."""
    parts = [
        [_wrapped(f"WARNING ({each.kind}): ", each.message) for each in analysis.warnings],
        _findings(analysis),
        _settings(analysis),
        _table(analysis),
        [_wrapped("* ", note) for note in (*analysis.notes, *_pvalue_notes(analysis))],
    ]
    return "\n\n".join("\n".join(part) for part in parts if part) + "\n"


def summary(analysis: Analysis) -> str:
    """Put the result of the omnibus test into one sentence."""
    result, alternative = analysis.results["omnibus"], analysis.request.alternative
    test = "omnibus two-sided" if alternative == "two-sided" else "omnibus"
    between = " between {} and {}".format(*turned) if (turned := analysis.columns.turned) else ""
    detail = f"{between} ({test} {_stated(result)})"
    if result.pvalue > _CLEAR:
        sentence = f"There is no clear evidence of {_MEANING[alternative]}{detail}"
    else:
        evidence = "strong evidence" if result.pvalue <= _STRONG else "evidence"
        meaning = _MEANING[_side_found(analysis)]
        sentence = f"There is {evidence} of {meaning}{detail}: {result.description}"
    return _ended(sentence, any(each.kind != UNRELIABLE for each in analysis.warnings))


def _side_found(analysis: Analysis) -> str:
    """Return the one-sided alternative that the omnibus test's statistic comes from."""
    if analysis.request.alternative != "two-sided":
        return analysis.request.alternative
    positive = Procedure("omnibus", "greater", tail=analysis.columns.tail).score(analysis.sample)
    return "greater" if positive >= analysis.results["omnibus"].statistic else "less"


def _findings(analysis: Analysis) -> list[str]:
    lines = [summary(analysis)] if "omnibus" in analysis.results else []
    lines += noise_finding(analysis)
    if lists := analysis.overlap:
        lines.append(
            f"The files list {lists.in_x:,} and {lists.in_y:,} of {analysis.n:,} rows. They share "
            f"{lists.in_both:,}, where chance gives {lists.expected:,.1f} "
            f"(hypergeometric {_stated(lists)})."
        )
    if rate := analysis.request.fdr:
        count = analysis.naming.rows.size
        sentence = f"Shared rows named at a false discovery rate of {rate:g}: {count:,}"
        lines.append(_ended(sentence, bool(analysis.warnings)))
        counts = analysis.naming.by_direction()
        if words := [f"{n:,} {_DIRECTIONS[d]}" for d, n in counts.items() if d in _DIRECTIONS]:
            lines.append(f"By direction: {', '.join(words)}.")
    if (scores := analysis.columns.scores) and not scores.signed:
        lines.append(
            "Signs were ignored, so a row counts as shared even if its effects are opposite. "
            "If the files hold the effects, give their column with --sign."
        )
    return lines


def noise_finding(analysis: Analysis) -> list[str]:
    """Say so if signed scores have correlated noise, which the tests take for dependence."""
    noise = analysis.naming.noise if _is_signed(analysis) else None
    pvalues = [result.pvalue for result in analysis.results.values()]
    sentence = noise and noise.description(analysis.request.alternative, min(pvalues))
    return [sentence] if sentence else []


def _is_signed(analysis: Analysis) -> bool:
    return bool(analysis.naming.scores and analysis.naming.scores.signed)


def _noise(analysis: Analysis) -> dict[str, Any]:
    """Give the noise's correlation and widths, each None where the analysis makes no use of it."""
    used = _is_signed(analysis) or analysis.request.fdr or analysis.request.noise_width
    noise = analysis.naming.noise if used else None
    return noise.as_options() if noise else {"noise_correlation": None, "noise_width": None}


def _noise_setting(analysis: Analysis) -> list[str]:
    scores, (correlation, widths) = analysis.naming.scores, _noise(analysis).values()
    parts = []
    if scores and correlation is not None:
        fitted = "fitted" if correlation else "no evidence of one"
        parts.append(
            f"correlation {correlation:g} ({fitted if scores.correlation is None else 'given'})"
        )
    if scores and widths and analysis.request.noise_width is not None:
        source = "given" if scores.widths else "fitted"
        parts.append(f"width {widths[0]:g} in x and {widths[1]:g} in y ({source})")
    return [f"noise: {', '.join(parts)}"] if parts else []


def _ended(sentence: str, warned: bool) -> str:
    return f"{sentence}; but see the warning above." if warned else f"{sentence}."


def _settings(analysis: Analysis) -> list[str]:
    request = analysis.request
    lines = [
        f"x: {request.x} in {label(request.files[0])}",
        f"y: {request.y} in {label(request.files[-1])}",
        f"rows: {describe_rows(analysis.pairs)}",
        f"alternative: {request.alternative} ({_MEANING[request.alternative]})",
    ]
    if request.scores:
        turned = analysis.columns.turned
        tested_as = " (tested as {} and {})".format(*turned) if turned else ""
        lines.append(f"scores: {', '.join(request.scores)}{tested_as}")
    if request.sign:
        lines.append(f"signs: from {' and '.join(dict.fromkeys(request.sign))}")
    lines += _noise_setting(analysis)
    if analysis.columns.tail != "both":
        lines.append(f"tail: {analysis.columns.tail}")
    return [*lines, f"seed: {request.seed}"]


def _table(analysis: Analysis) -> list[str]:
    fitted = any(map(_fit, analysis.results.values()))
    table = [
        ("method", "statistic", "p-value", "resamples", "found by", "best fit" if fitted else "")
    ]
    for method, result in analysis.results.items():
        resamples = "-" if result.n_resamples is None else f"{result.n_resamples:,}"
        numbers = f"{result.statistic:.6g}", _pvalue(result), resamples
        table.append((method, *numbers, _source(analysis, method), _fit(result)))
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return ["  ".join(map("{:{}{}}".format, row, "<>>><<", widths)).rstrip() for row in table]


def _source(analysis: Analysis, method: str) -> str:
    calibration = analysis.results[method].calibration
    if (method, calibration) == ("spearman", "known"):
        from sparsedep.methods.spearman import law_is_exact

        return "known law" if law_is_exact(analysis.sample) else "approximate law"
    return _SOURCES.get(calibration, calibration)


def as_json(analysis: Analysis) -> str:
    """Write the analysis as strict JSON. That has no infinity, so the string "Infinity" is used."""
    request = analysis.request
    results = [
        {
            "method": method,
            "statistic": _json_number(result.statistic),
            "pvalue": float(result.pvalue),
            "pvalue_is_bound": bool(result.pvalue_is_bound),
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
        "summary": " ".join([summary(analysis), *noise_finding(analysis)])
        if "omnibus" in analysis.results
        else None,
        "tail": analysis.columns.tail,
        "null": request.null,
        "fdr": request.fdr,
        "shared_rows": analysis.naming.rows.size if request.fdr else None,
        "shared_rows_by_direction": analysis.naming.by_direction() if request.fdr else None,
        "scores": request.scores,
        "sign": list(request.sign) or None,
        **_noise(analysis),
        "universe": request.universe,
        "overlap": asdict(analysis.overlap) if analysis.overlap else None,
    }
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def _json_number(value: float) -> float | str:
    return json.dumps(float(value)) if math.isinf(value) else float(value)


def _at_floor(result: DependenceResult) -> bool:
    # The next possible value is twice the floor.
    return result.n_resamples is not None and bool(result.pvalue < 1.5 / (1 + result.n_resamples))


def _pvalue_notes(analysis: Analysis) -> list[str]:
    """Explain the p-values that are bounds, and those that the number of draws limits."""
    notes, results = [], analysis.results.values()
    if any(each.pvalue_is_bound for each in (*results, analysis.overlap) if each):
        notes.append("<= marks a bound: the p-value is at most this.")
    for draws in sorted({result.n_resamples or 0 for result in results if _at_floor(result)}):
        least = f"{1 / (1 + draws):.4g} is the least p-value that {draws:,}"
        if analysis.request.null == "shift" and draws == analysis.n - 1:
            notes.append(f"{least} rotations can give, and there are no more.")
        else:
            notes.append(f"{least} resamples can give. More --resamples would make it more exact.")
    return notes


def _pvalue(result: DependenceResult | ListOverlap) -> str:
    if result.pvalue_is_bound:  # rounded up, so that the bound holds
        bound = Context(prec=2, rounding=ROUND_CEILING).create_decimal(f"{result.pvalue:.12g}")
        return f"<= {float(bound):.2g}"
    return f"{result.pvalue:.4g}"


def _stated(result: DependenceResult | ListOverlap) -> str:
    return f"p {_pvalue(result)}" if result.pvalue_is_bound else f"p = {_pvalue(result)}"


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
