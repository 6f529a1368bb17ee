"""Check what the paper says about its figures."""

from pathlib import Path

from sparsedep.files import write_text
from sparsedep.render import markup, verdicts
from sparsedep.study.outputs import Output
from sparsedep.study.summaries import Results


def main(entry: Output, power: list[Path], pvalues: list[Path], md: Path, html: Path) -> None:
    page = list(verdicts.page(Results(entry, power, pvalues)))
    write_text(md, markup.as_markdown(page))
    write_text(html, markup.as_html("claims", page))
