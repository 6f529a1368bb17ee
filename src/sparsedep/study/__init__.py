"""The simulation study: its config, its jobs and what they compute. Snakemake only runs them."""

# The settings of which an experiment may list several values.
FACTORS = ("n", "calibration", "alternative", "margins", "contaminated")
