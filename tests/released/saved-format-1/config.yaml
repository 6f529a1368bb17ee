seed: 181107105
level: 0.05
margins: {}
experiments:
  adaptive: null
  adaptive_size: null
  ablation: null
  calibration: null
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
  settle_size: null
  paper:
    extension: false
    model: paper
    grid:
    - beta: 0.3
      gamma: [0.05, 0.2]
    - beta: 0.6
      gamma: [1.0, 2.0]
    tests: [extremes, hc, spearman]
    together: false
    n: [200]
    calibration: [shared]
    alternative: [greater]
    margins: [normal]
    contaminated: [true]
    both_signs: false
    tail: both
    replicates: 6
    batch: 6
    draws: {hc: 99}
    permutations: {hc: 19}
  size: null
