# The inputs and params of the rules in this folder.

from sparsedep.plugins.lookup import checks
from sparsedep.plugins.outline import Outline
from sparsedep.study.arguments import as_json


def named_null_files(wildcards):
    """Name the inputs that hold each test's null law, such as null_hc."""
    return {f"null_{test}": files for test, files in null_files(wildcards).items()}


def nulls_by_test(wildcards, input):
    return as_json({test: input[f"null_{test}"] for test in null_files(wildcards)})


def check_result(wildcards):
    effort = entry(STUDY.checks, wildcards.name)
    return f"results/batches/checks/{wildcards.name}/effort={effort:g}.tsv"


def check_settings(wildcards):
    """Give a check those settings of the paper's experiment that its `measure` names."""
    main = STUDY.experiments.get("paper")  # the experiment behind the three figures
    offered = {
        "n": max(main.n) if main else STUDY.n,
        "level": STUDY.level,
        "grid": main.grid if main else (),
    }
    wanted = Outline(entry(checks(ROOT), wildcards.name)).arguments("measure")
    return as_json({name: value for name, value in offered.items() if name in wanted})
