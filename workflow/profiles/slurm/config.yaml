# snakemake --profile workflow/profiles/slurm
# Add your site's names with: --default-resources slurm_account=NAME slurm_partition=NAME
# Each job asks for 500 MB plus 150 bytes for each pair. It reads the config and the code again,
# and stops if its inputs were made before an edit to them.
executor: slurm
jobs: 100
cores: 1 # for each Slurm job, so a group's members run one after another
latency-wait: 60
show-failed-logs: true
slurm-status-command: squeue # works without Slurm's accounting
slurm-init-seconds-before-status-checks: 5

# Most jobs take under a minute, so several share one Slurm job. Lower the config's `batch`
# and the `group-components` below if their times exceed your partition's limit.
groups:
  - generate=data
  - ranks=data
  - null_law=nulls
  - pvalues=pvalues
  - model_pvalues=pvalues
  - pvalue_table=summaries
  - power_table=summaries
  - figure=rendering
  - table=rendering
  - claims=rendering
group-components:
  - data=4
  - nulls=8
  - pvalues=16
  - summaries=4
  - rendering=8
