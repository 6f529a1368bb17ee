"""Running pdflatex on a few lines."""

import re
import shutil
import subprocess

import pytest

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")


def typeset(folder, body, options="", preamble=r"\usepackage{booktabs}"):
    """Give pdflatex's exit status and its log, with no line broken."""
    document = rf"\documentclass[{options}]{{article}}{preamble}\begin{{document}}"
    (folder / "all.tex").write_text(f"{document}\n{body}\n\\end{{document}}", encoding="utf-8")
    command = ["env", "max_print_line=9999", "pdflatex", "-interaction=nonstopmode", "all.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    return done.returncode, (folder / "all.log").read_text(errors="replace")


def assert_clean(status, log):
    assert status == 0, log
    assert not re.findall(".*(?:Overfull|multiply|too large|Missing character).*", log)
