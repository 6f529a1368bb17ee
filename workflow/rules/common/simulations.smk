# From the wildcards of a simulation to its settings, its inputs and its code.

from sparsedep.plugins import catalog
from sparsedep.study.code import module_of
from sparsedep.study.job_keys import JobKey


def job_key(wildcards):
    """Gather the wildcards that name a task. Each rule spells the task's cells in its own way."""
    named = [f"{key}={wildcards.get(key)}" for key in ("beta", "model") if wildcards.get(key)]
    cells = named[0] if named else wildcards.cells
    return JobKey(int(wildcards.n), wildcards.setting, wildcards.test, cells)


def panels(wildcards):
    return entry(TASKS.panels, job_key(wildcards))


def null_law(wildcards):
    return entry(TASKS.null_laws, job_key(wildcards))


def null_files(wildcards):
    """List the parts of each test's null law. A test that is known or permuted has none."""
    files = {panel.test: [] for panel in panels(wildcards)}
    for key, parts in TASKS.nulls_of(job_key(wildcards)):
        files[key.test] = [f"results/nulls/{key}/{draws}.npy" for draws in parts]
    return files


def rank_file(wildcards):
    """Only a rank test needs the sorted rows."""
    if catalog.traits(wildcards.test).is_rank_test:
        return f"results/ranks/n={wildcards.n}/{wildcards.batch}.npy"
    return []


def simulation_code(script, panels):
    """A simulation loads by name its tests, its model, and permutation if it may permute."""
    loads = [module_of(catalog.traits(panel.test).path) for panel in panels]
    if model := panels[0].cells.model:
        loads.append(module_of(catalog.model(model).path))
    if any(panel.permutations for panel in panels):
        loads.append("sparsedep.calibration.permutation")
    return code_of(script, *loads)
