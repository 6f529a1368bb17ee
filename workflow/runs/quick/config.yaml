seed: 181107105
level: 0.05
margins: {}
experiments:
  adaptive: null
  adaptive_size: null
  ablation: null
  calibration: null
  calibration_hc: null
  phase: null
  scaling: null
  margins: null
  two_sided: null
  omnibus_small: null
  omnibus_large: null
  hits_small: null
  hits_large: null
  hits_size: null
  copies: null
  copies_large: null
  near_copies: null
  settle: null
  alone: null
  rivals: null
  rivals_size: null
  settle_size: null
  paper:
    extension: false
    model: paper
    grid:
    - beta: 0.2
      gamma: [0.125, 0.15, 0.175, 0.2, 0.225, 0.25, 0.275, 0.3, 0.325, 0.35, 0.375]
    - beta: 0.4
      gamma: [0.01, 0.025, 0.04, 0.055, 0.07, 0.085, 0.1, 0.115, 0.13, 0.145, 0.16]
    - beta: 0.6
      gamma: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1]
    - beta: 0.8
      gamma: [0.8, 0.95, 1.1, 1.25, 1.4, 1.55, 1.7, 1.85, 2.0, 2.15, 2.3]
    tests: [lrt, lrt_u, lrt_v, covariance, pearson, extremes, hc, hc_plugin, spearman,
      hc_rank]
    together: false
    n: [2000]
    calibration: [shared]
    alternative: [greater]
    margins: [normal]
    contaminated: [true]
    both_signs: false
    tail: both
    replicates: 100
    batch: 100
    draws: {lrt: 2000, lrt_u: 2000, lrt_v: 2000, hc: 2000, hc_plugin: 2000, hc_rank: 2000}
    permutations: {lrt: 99, lrt_u: 99, lrt_v: 99, hc: 99, hc_plugin: 99, hc_rank: 99}
  size:
    extension: false
    model: paper
    grid:
    - beta: 0.2
      gamma: [0.125, 0.15, 0.175, 0.2, 0.225, 0.25, 0.275, 0.3, 0.325, 0.35, 0.375]
    - beta: 0.4
      gamma: [0.01, 0.025, 0.04, 0.055, 0.07, 0.085, 0.1, 0.115, 0.13, 0.145, 0.16]
    - beta: 0.6
      gamma: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1]
    - beta: 0.8
      gamma: [0.8, 0.95, 1.1, 1.25, 1.4, 1.55, 1.7, 1.85, 2.0, 2.15, 2.3]
    tests: [lrt, lrt_u, lrt_v, covariance, pearson, extremes, hc, hc_plugin, spearman,
      hc_rank]
    together: false
    n: [2000]
    calibration: [shared]
    alternative: [greater]
    margins: [normal]
    contaminated: [false]
    both_signs: false
    tail: both
    replicates: 100
    batch: 100
    draws: {lrt: 2000, lrt_u: 2000, lrt_v: 2000, hc: 2000, hc_plugin: 2000, hc_rank: 2000}
    permutations: {lrt: 99, lrt_u: 99, lrt_v: 99, hc: 99, hc_plugin: 99, hc_rank: 99}
