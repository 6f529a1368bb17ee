"""The simulation study: its typed config, the work of each rule, and the summaries."""

# The settings of which an experiment may list several values.
FACTORS = ("n", "calibration", "alternative", "margins", "contaminated")
CURRENT = "current"  # the run in results/, as against a saved one
OWN_MARGINS = "the model's"  # the tables' `margins`, for a model that does not declare them
# The tables' own columns, less those of a cell.
TAKEN = {*FACTORS, "test", "replicate", "statistic", "pvalue", "replicates", "rejections", "power"}
TAKEN |= {"lower", "upper", "level", "one_minus_rho", "both_signs", "seed", "tail", "model"}
TAKEN |= {"null_law", "wrong_margins", "cell", "run", "experiment"}
