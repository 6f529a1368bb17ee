"""The simulation study: its config, its jobs and what they compute. Snakemake only runs them."""
