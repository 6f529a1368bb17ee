"""Running pdflatex on the replication report."""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

INSTALL = (
    "install TeX Live. On Debian or Ubuntu, that is "
    "`apt-get install texlive-latex-base texlive-latex-recommended`, and on macOS it is MacTeX"
)


def require_pdflatex() -> None:
    """Say what to install, if pdflatex is missing."""
    if not shutil.which("pdflatex"):
        raise ValueError(f"the replication report needs pdflatex; {INSTALL}")


def typeset(source: Path, parts: Mapping[str, Path]) -> bytes:
    """Make the PDF of `source`, in an empty folder in which each of the `parts` has its name."""
    require_pdflatex()
    with tempfile.TemporaryDirectory() as folder:
        for name, file in {**parts, "report.tex": source}.items():
            (copy := Path(folder, name)).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "report.tex"]
        # With no date in it, the same run gives the same file.
        settings = os.environ | {"SOURCE_DATE_EPOCH": "0", "max_print_line": "1000"}
        for _ in range(2):  # the second pass fills in the references
            done = subprocess.run(command, cwd=folder, env=settings, capture_output=True)
            log = done.stdout.decode(errors="replace")
            if done.returncode:
                print(log)
                raise ValueError(_cause(log))
        print(log)
        return Path(folder, "report.pdf").read_bytes()


def _cause(log: str) -> str:
    if missing := re.search(r"File `(\S+\.(?:sty|cls))' not found", log):
        return f"LaTeX lacks {missing[1]}; {INSTALL}"
    error = re.search(r"^! (.*(?:\n\(\w+\).*)*)", log, re.M)
    words = re.sub(r"\n\(\w+\) *", " ", error[1]) if error else "see the job's log"
    return f"pdflatex stopped: {words}"
