"""The jobs that go beyond the paper. Importing this module adds them to study/plan.py."""

from sparsedep.extensions.typesetting import require_pdflatex
from sparsedep.plugins.lookup import checks
from sparsedep.plugins.outline import Outline
from sparsedep.study import CURRENT
from sparsedep.study.job import Job
from sparsedep.study.plan import CLAIMS, Plan, entry, makes, simulating

REPORTED = {"figures": ["figure1", "figure2", "figure3"], "tables": ["size"], "claims": [CLAIMS]}


@makes("batches/n={n}/{setting}/test={test}/model={model}/{batch}", "tsv")
def model_pvalues(plan: Plan, n: str, setting: str, test: str, model: str, batch: str) -> Job:
    tasks = entry(plan.tasks, folder := f"n={n}/{setting}/test={test}/model={model}")
    arguments = {"tasks": tasks, "batch": batch, "origin": plan.origins[folder]}
    inputs = {"nulls": {task.test: plan.null_files(task) for task in tasks}}
    return Job("extensions/model_pvalues", arguments, inputs, **simulating(tasks, batch))


@makes("batches/checks/{name}/effort={effort}", "tsv")
def check(plan: Plan, name: str, effort: str) -> Job:
    """A check gets those settings of the paper's experiment that its `measure` names."""
    config, paper = plan.config, plan.config.experiments.get("paper")
    offered = {
        "n": max(paper.n) if paper else config.n,
        "level": config.level,
        "grid": paper.grid if paper else (),
    }
    wanted = Outline(entry(checks(plan.root), name)).arguments("measure")
    settings = {key: value for key, value in offered.items() if key in wanted}
    arguments = {"name": name, "seed": config.seed, "effort": float(effort), "settings": settings}
    minutes = 10 + round(50 * float(effort))
    return Job("extensions/check", arguments, loads=(f"checks.{name}",), minutes=minutes)


@makes("checks/{name}", "md", "html", "tsv")
def check_table(plan: Plan, name: str) -> Job:
    found = f"results/batches/checks/{name}/effort={entry(plan.config.checks, name):g}.tsv"
    return Job("extensions/check_table", {"name": name}, {"found": found}, (f"checks.{name}",))


@makes("facts", "tex")
def facts(plan: Plan) -> Job:
    """If the claims are about a saved run, the job is given the record of its p-values."""
    shown = entry(plan.config.claims, CLAIMS)
    (run,), (experiment,) = shown.runs, shown.experiments
    saved = {} if run == CURRENT else plan.config.saved[run].experiments[experiment]
    inputs = plan.tables(shown.runs, shown.experiments)
    inputs["larger"] = plan.root / "workflow/latex/larger_runs.tex"
    return Job("extensions/facts", {"entry": shown, "saved": saved}, inputs)


@makes("larger_runs", "tex")
def larger_runs(plan: Plan) -> Job:
    entries = {name: entry(plan.config.tables, name) for name in ("settle", "alone", "settle_size")}
    tables = {name: plan.tables(each.runs, each.experiments) for name, each in entries.items()}
    inputs = {"tables": tables, "direct": "results/checks/v_lrt.tsv"}
    return Job("extensions/larger_runs", {"entries": entries}, inputs)


@makes("replication", "pdf", "tex")
def replication(plan: Plan) -> Job:
    """What the report lacks is said now, and not after the simulations."""
    require_pdflatex()
    for section, names in REPORTED.items():
        for name in sorted(set(names) - getattr(plan.config, section).keys()):
            raise ValueError(
                f"the replication report shows {section}.{name}, which this config leaves out"
            )
    parts = [
        *(f"results/figures/{name}.pdf" for name in REPORTED["figures"]),
        *(f"results/tables/{name}.tex" for name in REPORTED["tables"]),
        "results/numbers.tex",
        "results/facts.tex",
    ]
    template = plan.root / "workflow/latex/replication.tex"
    return Job("extensions/replication", inputs={"template": template, "parts": parts})
