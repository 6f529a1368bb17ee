# The adaptive tests on the paper's grid, with ten times the replicates and samples of their own:
# snakemake --cores all results/tables/confirm.md --configfile config/confirm.yaml

seed: 2

experiments:
  confirm:
    extension: true
    replicates: 2_000
    draws: { default: 40_000 }
    tests: [lrt, spearman, hc_rank, adaptive, adaptive_rank]

tables:
  confirm: { kind: shortfall, experiment: confirm, caption: Shortfall from the oracle. }
