# Our research beyond the paper, which `snakemake extensions` builds. It is always read, with
# config.yaml on top of it. An experiment takes from config.yaml the settings that it leaves out.

# Each has mean 0 and variance 1, so only the shape differs from the normal.
margins:
  heavy:
    x: &heavy { name: t, df: 3, scale: 0.57735027 }
    y: *heavy
  skewed:
    x: &skewed { name: expon, loc: -1 }
    y: *skewed
  unlike: { x: *heavy, y: *skewed }

experiments:
  adaptive:
    extension: true
    extra_tests: [hc_plus, berk_jones, adaptive, adaptive_rank]
  adaptive_size:
    extension: true
    contaminated: false
    tests: [hc_plus, berk_jones, adaptive, adaptive_rank]
  ablation:
    extension: true
    tests: [hc, hc_plus, hc_range, hc_scores, hc_uniform, hc_rank]
  # The default against real permutations. Each test has a cell in which its power is near 1/2.
  calibration:
    extension: true
    n: 10_000
    together: true
    batch: 100
    calibration: [permutation, shared, plain]
    permutations: { hc_rank: 2_000 } # the same law as its shared null, so fewer suffice
    tests: [lrt, lrt_u, lrt_v, hc_rank]
    grid:
      - { beta: 0.2, gamma: [0.18, 0.24] }
      - { beta: 0.6, gamma: [0.6, 0.8] }
  calibration_hc: # its 200 permutations are cheap, and matter most
    extension: true
    n: 10_000
    replicates: 2_000
    together: true
    batch: 500
    calibration: [permutation, shared]
    draws: { default: 100_000 }
    tests: [hc, hc_plugin]
    grid:
      - { beta: 0.2, gamma: 0.105 }
      - { beta: 0.6, gamma: 1.1 }
  phase:
    extension: true
    n: 100_000
    together: true
    batch: 100
    tests: [lrt, pearson, hc, hc_rank, adaptive, adaptive_rank]
    grid:
      - { beta: { from: 0.1, to: 0.45, step: 0.05 }, gamma: { from: 0.02, to: 0.46, step: 0.04 } }
      - { beta: { from: 0.55, to: 0.9, step: 0.05 }, gamma: { from: 0.1, to: 2.3, step: 0.2 } }
  scaling:
    extension: true
    n: [1_000, 10_000, 100_000, 1_000_000]
    tests: [lrt, hc, hc_rank, adaptive, adaptive_rank]
  margins:
    extension: true
    n: 10_000
    together: true
    margins: [normal, heavy, skewed, unlike]
    contaminated: [false, true]
    calibration: [shared, permutation]
    permutations: { default: 99 }
    tests: [pearson, extremes, hc, hc_plugin, adaptive, spearman, hc_rank, adaptive_rank]
    grid:
      - { beta: 0.2, gamma: 0.2 }
      - { beta: 0.6, gamma: 0.8 }
  two_sided:
    extension: true
    n: 100_000
    together: true
    batch: 100
    both_signs: true
    alternative: [greater, two-sided]
    tests: [lrt_both, adaptive_both, adaptive, adaptive_rank, hc, hc_rank, extremes, pearson, spearman]
    grid:
      - { beta: 0.2, gamma: { from: 0.02, to: 0.2, step: 0.02 } }
      - { beta: 0.6, gamma: { from: 0.3, to: 1.5, step: 0.15 } }
  omnibus_small: &omnibus
    extension: true
    n: 20_000
    replicates: 1_500
    together: true
    batch: 500
    tests: &hit_tests [adaptive_rank, max_rank, overlap, d_hat, omnibus]
    draws: &hit_draws { default: 50_000, d_hat: 5_000 }
    grid: # the paper's, where β < 3/4
      - { beta: 0.2, gamma: { from: 0.125, to: 0.375, step: 0.025 } }
      - { beta: 0.4, gamma: { from: 0.01, to: 0.16, step: 0.015 } }
      - { beta: 0.6, gamma: { from: 0.1, to: 1.1, step: 0.1 } }
  omnibus_large: { <<: *omnibus, n: 1_000_000, replicates: 200, batch: 100 }
  # Each shift gives the rivals of omnibus a power near 2/3, where tests differ most.
  # Own signals are ten times the shared ones, and at most 2% of the rows.
  hits_small: &hits
    extension: true
    model: shared_hits
    n: 20_000
    replicates: 1_500
    together: true
    batch: 500
    tests: *hit_tests
    draws: *hit_draws
    parameters:
      - { effects: signed, shared: 1, own: 0, shift: 3.7 }
      - { effects: signed, shared: 5, own: 0, shift: 2.7 }
      - { effects: signed, shared: 25, own: 0, shift: 1.9 }
      - { effects: signed, shared: 150, own: 0, shift: 1.2 }
      - { effects: signed, shared: 1000, own: 0, shift: 0.55 }
      - { effects: signed, shared: 1, own: 10, shift: 3.7 }
      - { effects: signed, shared: 5, own: 50, shift: 2.9 }
      - { effects: signed, shared: 25, own: 250, shift: 2.1 }
      - { effects: signed, shared: 150, own: 400, shift: 1.2 }
      - { effects: signed, shared: 1000, own: 400, shift: 0.55 }
      - { effects: absolute, shared: 1, own: 0, shift: 3.8 }
      - { effects: absolute, shared: 5, own: 0, shift: 2.8 }
      - { effects: absolute, shared: 25, own: 0, shift: 2.1 }
      - { effects: absolute, shared: 150, own: 0, shift: 1.5 }
      - { effects: absolute, shared: 1000, own: 0, shift: 0.95 }
      - { effects: absolute, shared: 1, own: 10, shift: 4.1 }
      - { effects: absolute, shared: 5, own: 50, shift: 3.2 }
      - { effects: absolute, shared: 25, own: 250, shift: 2.7 }
      - { effects: absolute, shared: 150, own: 400, shift: 1.7 }
      - { effects: absolute, shared: 1000, own: 400, shift: 0.95 }
  hits_large:
    <<: *hits
    n: 1_000_000
    replicates: 200
    batch: 50
    parameters:
      - { effects: signed, shared: 1, own: 0, shift: 4.1 }
      - { effects: signed, shared: 5, own: 0, shift: 3.0 }
      - { effects: signed, shared: 25, own: 0, shift: 2.5 }
      - { effects: signed, shared: 150, own: 0, shift: 1.9 }
      - { effects: signed, shared: 1000, own: 0, shift: 1.2 }
      - { effects: signed, shared: 1, own: 10, shift: 4.2 }
      - { effects: signed, shared: 5, own: 50, shift: 3.1 }
      - { effects: signed, shared: 25, own: 250, shift: 2.5 }
      - { effects: signed, shared: 150, own: 1500, shift: 1.9 }
      - { effects: signed, shared: 1000, own: 10000, shift: 1.2 }
      - { effects: absolute, shared: 1, own: 0, shift: 4.3 }
      - { effects: absolute, shared: 5, own: 0, shift: 3.4 }
      - { effects: absolute, shared: 25, own: 0, shift: 2.6 }
      - { effects: absolute, shared: 150, own: 0, shift: 2.0 }
      - { effects: absolute, shared: 1000, own: 0, shift: 1.4 }
      - { effects: absolute, shared: 1, own: 10, shift: 4.3 }
      - { effects: absolute, shared: 5, own: 50, shift: 3.3 }
      - { effects: absolute, shared: 25, own: 250, shift: 2.7 }
      - { effects: absolute, shared: 150, own: 1500, shift: 2.1 }
      - { effects: absolute, shared: 1000, own: 10000, shift: 1.5 }
  hits_size:
    <<: *hits
    n: [20_000, 1_000_000]
    replicates: 500
    contaminated: false # y is shuffled, so that all its signals are its own
    parameters: { effects: absolute, shared: 25, own: 250, shift: 3 }
  # ρ = 1, where the best rank test is known.
  copies: &copies
    extension: true
    model: copies
    parameters: { beta: [0.6, 0.65, 0.7, 0.75, 0.8, 0.9] }
    n: [1_000, 10_000, 100_000]
    replicates: 1_500
    batch: 1_500
    together: true
    draws: { default: 10_000, lrt_rank: 4_000 }
    tests: [lrt_rank, chain_rank, hc_rank, adaptive_rank]
  copies_large:
    <<: *copies
    n: 1_000_000
    replicates: 500
    batch: 250
    draws: { default: 10_000, lrt_rank: 2_000 }
  # How close to 1 ρ must be for the chain test.
  near_copies:
    extension: true
    n: 100_000
    together: true
    draws: { default: 10_000 }
    tests: [chain_rank, hc_rank, adaptive_rank]
    grid: [{ beta: [0.55, 0.65], gamma: { from: 0.3, to: 1.5, step: 0.2 } }]
  # The cells of the claims that 200 replicates leave open, and of the two sizes that look off.
  settle:
    extension: true
    replicates: 4_000
    draws: { default: 40_000 }
    together: true
    batch: 1_000
    tests: [lrt, lrt_u, lrt_v, covariance, pearson, hc, hc_plugin]
    grid:
      - { beta: 0.6, gamma: { from: 0.5, to: 1.1, step: 0.1 } }
  # The dense claim on Figure 3, if the U-LRT sees only U and the V-LRT only V.
  alone:
    extension: true
    calibration: plain
    replicates: 400
    together: true
    tests: [lrt, lrt_u, lrt_v]
    grid:
      - { beta: 0.4, gamma: { from: 0.01, to: 0.085, step: 0.015 } }
  # Three well-known rank tests beside ours, on the paper's grid and under the null.
  rivals: &rivals
    extension: true
    n: 10_000
    replicates: 400
    together: true
    draws: { default: 10_000 }
    tests: [adaptive_rank, hc_rank, kendall, hoeffding, chatterjee]
  rivals_size: { <<: *rivals, contaminated: false, replicates: 2_000, batch: 2_000 }
  settle_size:
    extension: true
    replicates: 4_000
    contaminated: false
    together: true
    batch: 2_000
    tests: [lrt]
    grid:
      - { beta: 0.6, gamma: 0.6 }
      - { beta: 0.8, gamma: 1.55 }

figures:
  adaptive:
    kind: curves
    experiment: adaptive
    tests: [lrt, adaptive, adaptive_rank, hc_plus, berk_jones, hc_rank]
    caption: The adaptive tests and the rivals of HC, against the oracle.
  phase:
    kind: phase
    experiment: phase
    caption: Power over the plane of β and γ, with the paper's asymptotic boundary.
  half_power:
    kind: half_power
    experiment: scaling
    caption: The γ of half power as n grows. A point is left out where that γ is off the grid.
  two_sided:
    kind: curves
    experiment: two_sided
    caption: >-
      Power when half the contaminated pairs have correlation −ρ. The vertical line is the
      paper's boundary for the one-sided mixture.
  omnibus:
    kind: omnibus
    experiment: &hit_experiments [omnibus_small, hits_small, omnibus_large, hits_large]
    caption: >-
      Power on the paper's mixture and on shared hits, with 95% intervals. More rows get a
      smaller shift. The dotted horizontal line is the level.
  crossing:
    kind: crossing
    experiment: [copies, copies_large]
    tests: [lrt_rank, hc_rank]
    caption: >-
      Power of the best rank test and of HC rank at ρ = 1, with 95% intervals. The dashed
      curves are the proved bound on the power of any rank test, at each n.
  copies:
    kind: curves
    experiment: [copies, copies_large]
    x: beta
    caption: Power of four rank tests at ρ = 1 and ε = n^−β, with 95% intervals.
  rivals:
    kind: curves
    experiment: rivals
    caption: Power of three well-known rank tests beside ours, with 95% intervals.

tables:
  shortfall: { kind: shortfall, experiment: adaptive, caption: Shortfall from the oracle. }
  adaptive_size: { kind: size, experiment: adaptive_size, caption: Size of the new tests. }
  ablation:
    kind: ablation
    experiment: ablation
    beta: [0.2, 0.4, 0.6]
    caption: Why HC rank beats HC.
  calibration:
    kind: calibration
    experiment: calibration
    caption: The shared null laws against literal permutation.
  calibration_hc:
    kind: calibration
    experiment: calibration_hc
    digits: 3
    caption: Higher criticism's shared null law against literal permutation.
  half_power: { kind: half_power, experiment: scaling, caption: The γ of half power. }
  margins: { kind: margins, experiment: margins, caption: Size and power on other margins. }
  omnibus: { kind: omnibus, experiment: *hit_experiments, caption: The price of one p-value. }
  hits_size: { kind: size, experiment: hits_size, caption: Size of the tests for shared hits. }
  recovery: { kind: recovery, experiment: [copies, copies_large], caption: The rank tests at ρ = 1. }
  near_copies: { kind: power, experiment: near_copies, caption: The chain test when ρ < 1. }
  both_signs: { kind: both_signs, experiment: two_sided, caption: Shortfall with both signs. }
  settle: { kind: verdicts, experiment: settle, caption: The open claims on more replicates. }
  alone: { kind: verdicts, experiment: alone, caption: Figure 3 from U alone and V alone. }
  rivals: { kind: power, experiment: rivals, caption: Power of the well-known rank tests. }
  rivals_size: { kind: size, experiment: rivals_size, caption: Size of the rank tests. }
  settle_size: { kind: size, experiment: settle_size, caption: Two sizes on more replicates. }

# Simulations that check the library itself, each with its effort. Two have half, to save time.
# Less would leave too few pairs of runs, or coverages too noisy to hold against their aim.
checks:
  rank_laws: 1
  normal_laws: 1
  nulls: 1
  column_warnings: 1
  file_warnings: 1
  fdr: 1
  rank_oracle: 1
  v_lrt: 1
  compare: 0.5
  coverage: 0.5
