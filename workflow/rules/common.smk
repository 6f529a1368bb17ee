# The typed config, and the small functions from a rule's wildcards to its inputs and params.

import hashlib
import json
import os
import re
import shutil
import sys

import yaml
from snakemake.utils import update_config

if (ROOT / "src").is_dir():  # a checkout runs its own library
    sys.path.insert(0, str(ROOT / "src"))

from sparsedep.plugins import catalog
from sparsedep.plugins.lookup import kinds
from sparsedep.study.config import resolve
from sparsedep.study.experiment import span
from sparsedep.study.job import code, module_of
from sparsedep.study.sharing import JobKey, Jobs
from sparsedep.study.tasks import Series, encoded

# A Snakefile that imports this one with a config of its own skips our `configfile:`.
SETTINGS = yaml.safe_load((ROOT / "config/config.yaml").read_bytes())
update_config(SETTINGS, config)
try:
    STUDY = resolve(SETTINGS, ROOT)
    PLACES = Jobs(STUDY.experiments.values())
except (ValueError, OSError) as error:
    sys.exit(f"Cannot start: {error}")

# Rules start their scripts through scripts/run.sh.
os.environ.update(
    SPARSEDEP_RUN=f"{ROOT}/scripts/run.sh",
    SPARSEDEP_PYTHON=sys.executable,
    SPARSEDEP_CONDA=os.getenv("CONDA_PREFIX", ""),
)
ENVIRONMENT = f"{ROOT}/workflow/envs/jobs.yaml"


def outside(path):
    """A file that is not a result: neither a module's prefix nor remote storage applies to it."""
    imported = Path(str(workflow.basedir)).absolute() != ROOT
    return local(str(Path(path).absolute() if imported else path))


# Snakemake remembers `params:` in .snakemake/. If that is lost, this file is made anew, and as an
# input of the first rules it has everything rebuilt.
RECORDS = outside(".snakemake/sparsedep-records")
if not os.path.exists(RECORDS):
    Path(RECORDS).parent.mkdir(exist_ok=True)
    Path(RECORDS).touch()


wildcard_constraints:
    n=r"\d+",
    name=r"[A-Za-z][\w-]*",
    setting=r"[^/]+",
    test=r"[\w+]+",
    beta=r"[^/]+",
    model=r"\w+",
    cells=r"[^/]+",
    batch=r"\d+-\d+",
    draws=r"\d+-\d+",


def code_of(script, *modules):
    """The digest of a script, of the modules that it loads by name, and of all that they import."""
    try:
        return encoded(code(ROOT / f"scripts/{script}.py", *modules))
    except SyntaxError as error:
        sys.exit(f"Cannot start: {error.filename}, line {error.lineno}: {error.msg}")
    except ValueError as error:
        sys.exit(f"Cannot start: {error}")


def entry(table, key):
    if key not in table:
        sys.exit(f"Cannot start: the config asks for no {key}")
    return table[key]


def megabytes(wildcards):
    return 500 + 150 * int(wildcards.n) // 10**6


def minutes(pairs):
    """Generous: 0.2 µs a pair is several times the slowest built-in test."""
    return 10 + round(2e-7 * pairs / 60)


# ---- Simulations


def place(wildcards):
    cells = [f"{key}={wildcards.get(key)}" for key in ("beta", "model") if wildcards.get(key)]
    return JobKey(int(wildcards.n), wildcards.setting, wildcards.test, *cells or [wildcards.cells])


def panel(wildcards):
    return entry(PLACES.panels, place(wildcards))[1]


def null_law(wildcards):
    return entry(PLACES.null_laws, place(wildcards))


def null_files(wildcards):
    """None for a test with a known law, or under permutation."""
    panel(wildcards)
    return [f"results/nulls/{law}/{draws}.npy" for law, draws in PLACES.nulls(place(wildcards))]


def rank_file(wildcards):
    ranked = catalog.traits(panel(wildcards).tests[0].name).is_rank_test
    return [f"results/ranks/n={wildcards.n}/{wildcards.batch}.npy"] * ranked


def modules(tests, cells):
    """What a simulation loads by name: its tests, its model, and permutation if it permutes."""
    paths = [catalog.traits(test.name).path for test in tests]
    paths += [catalog.model(cells.model).path] if cells.model else []
    permutes = any(test.permutations for test in tests)
    return [*map(module_of, paths), *["sparsedep.calibration.permutation"] * permutes]


def panel_code(script):
    return lambda w: code_of(script, *modules(panel(w).tests, panel(w).cells))


def null_code(wildcards):
    return code_of("null_law", *modules([null_law(wildcards).test], null_law(wildcards).cells))


def panel_minutes(wildcards):
    task = panel(wildcards)
    passes = sum(1 + (test.permutations or 0) for test in task.tests)
    return minutes(task.n * len(span(wildcards.batch)) * len(task.cells.values) * passes)


def null_minutes(wildcards):
    law = null_law(wildcards)
    quick = law.test.source == "numerical" or (
        law.test.centred and law.test.alternative != "two-sided"
    )
    return minutes((10**4 if quick else law.n) * len(span(wildcards.draws)) * len(law.cells.values))


# ---- Tables and figures

UNWRITTEN = {}  # the bytes of each data file that the targets lack


def batch_files(wildcards):
    files = []
    for setting, where in PLACES.series(entry(STUDY.experiments, wildcards.name)):
        for batch in setting.batches():
            files.append(f"results/batches/{where}/{batch}.tsv")
            data = f"results/data/n={setting.n}/{batch}.npy"
            if "beta=" in where.cells and not any(map(os.path.exists, (files[-1], data))):
                UNWRITTEN[data] = 24 * setting.n * len(span(batch))  # with its ranks
    return files


def series(wildcards):
    settings = [setting for setting, _ in PLACES.series(STUDY.experiments[wildcards.name])]
    return encoded([Series(each.columns, len(each.batches())) for each in settings])


def tables_of(section, name=None):
    """The power tables, then the p-value tables, that a figure or table shows."""
    return lambda wildcards: expand(
        "results/{kind}/{name}.tsv",
        kind=["power", "pvalues"],
        name=entry(getattr(STUDY, section), name or wildcards.name).experiments,
    )


def caption(section):
    """The config's caption, escaped so that the report shows it as typed."""
    return lambda w: re.sub(r"([^\w\s]|_)", r"\\\1", getattr(STUDY, section)[w.name].caption)


def category(section):
    names = {False: "The paper", True: "Beyond the paper"}
    return lambda w: names[STUDY.is_extension(getattr(STUDY, section)[w.name])]


def rendered(section, extensions):
    forms = {"figures": "png pdf html", "tables": "tex md html", "claims": "md html"}[section]
    names = [k for k, v in getattr(STUDY, section).items() if STUDY.is_extension(v) == extensions]
    stem = "results/claims" if section == "claims" else f"results/{section}/{{name}}"
    return [f"{stem.format(name=name)}.{form}" for name in names for form in forms.split()]


def final_files(extensions):
    """Every file of a target, so that a deleted one is made again."""
    if extensions and STUDY.extensions_refused:
        sys.exit(f"Cannot start: {STUDY.extensions_refused}")
    names = [name for name, each in STUDY.experiments.items() if each.extension == extensions]
    files = expand("results/{kind}/{name}.tsv", name=names, kind=["pvalues", "power"])
    for section in ("figures", "tables", "claims"):
        files += rendered(section, extensions)
    if extensions:
        return files + expand("results/checks/{c}.{f}", c=STUDY.checks, f=["md", "html", "tsv"])
    return files + expand("results/datasets/{d}.{f}", d=STUDY.datasets, f=["json", "txt", "png"])


# ---- Datasets


def contents(wildcards):
    digests = []
    for file in STUDY.datasets[wildcards.name].files:
        with open(file, "rb") as stream:
            digests.append(hashlib.file_digest(stream, "sha256").hexdigest())
    return digests


def most_rows(wildcards):
    return sum(map(os.path.getsize, STUDY.datasets[wildcards.name].files)) // 4


def dataset_code(wildcards):
    methods = STUDY.datasets[wildcards.name].methods
    return code_of("dataset", *(module_of(catalog.traits(name).path) for name in methods))


onstart:
    for note in STUDY.left_out.values():
        print(f"note: {note}", file=sys.stderr)
    disk = next(path for path in ("results/data", "results", ".") if os.path.exists(path))
    if (needed := sum(UNWRITTEN.values())) > (free := shutil.disk_usage(disk).free):
        sys.exit(
            f"Cannot start: this run needs {needed/1e6:,.0f} MB of disk, but {free/1e6:,.0f} MB "
            "are free; lower n or replicates, or delete old folders of results/data"
        )
