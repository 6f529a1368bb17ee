# The same outputs at a small size: snakemake --cores all --configfile config/quick.yaml

n: 2_000
replicates: 100
batch: 100
draws: { default: 2_000, hc_rank: 2_000 }
permutations: { default: 99 }

# The rest shrinks the entries of extensions.yaml. Each says that it is an extension, so that the
# paper's quick run does not need that file.
experiments:
  calibration: { extension: true, n: 2_000, permutations: { hc_rank: 99 } }
  calibration_hc: null
  phase:
    extension: true
    n: 2_000
    grid:
      - { beta: [0.2, 0.3, 0.4], gamma: { from: 0.02, to: 0.42, step: 0.08 } }
      - { beta: [0.6, 0.7, 0.8], gamma: { from: 0.3, to: 2.3, step: 0.4 } }
  scaling: { extension: true, n: [500, 2_000] }
  margins: { extension: true, n: 2_000, margins: [normal, unlike], permutations: { default: 39 } }
  copies: &few_copies
    extension: true
    n: 500
    parameters: { beta: [0.6, 0.75, 0.9] }
    replicates: 100
    draws: { default: 200, lrt_rank: 200 }
    tests: [lrt_rank, chain_rank, hc_rank]
  copies_large: { <<: *few_copies, n: 2_000 }
  near_copies: null # it needs no code of its own, so the quick run saves its 7 jobs
  two_sided: { extension: true, n: 2_000, together: true, draws: { default: 200, lrt_both: 2_000 } }
  settle: { extension: true, replicates: 100, draws: { default: 2_000 } }
  alone: { extension: true, replicates: 100 }
  rivals: { extension: true, n: 500, replicates: 20, draws: { default: 200 } }
  rivals_size: null
  settle_size: { extension: true, replicates: 100 }
  # d_hat takes time in proportion to the square of the rows in a corner, which are many at small n.
  omnibus_small:
    extension: true
    n: 2_000
    replicates: 20
    draws: { default: 500, d_hat: 39 }
    grid: [{ beta: 0.6, gamma: [0.4, 0.8] }]
  omnibus_large: null
  hits_small:
    extension: true
    n: 2_000
    replicates: 20
    draws: { default: 500, d_hat: 39 }
    parameters: { effects: absolute, shared: [5, 25], own: 0, shift: 2.5 }
  hits_large: null
  hits_size: { extension: true, n: 2_000, replicates: 20, draws: { default: 500, d_hat: 39 } }

figures:
  omnibus: { experiment: [omnibus_small, hits_small] }
tables:
  omnibus: { experiment: [omnibus_small, hits_small] }

checks:
  rank_laws: 0.002
  normal_laws: 0.002
  nulls: 0.005
  column_warnings: 0.01
  file_warnings: 0.02
  fdr: 0.005
  rank_oracle: 0.002
  v_lrt: 0.004
  compare: 0.01
  coverage: 0.005
