# The paper's study. config/README.md explains every key.

n: 1_000_000
replicates: 200
level: 0.05
seed: 181107105 # the paper's arXiv number

calibration: shared
draws: { default: 10_000, hc_rank: 100_000 }
permutations: {} # by default the paper's counts, which each test's file declares

tests: [lrt, lrt_u, lrt_v, covariance, pearson, extremes, hc, hc_plugin, spearman, hc_rank]

grid:
  - { beta: 0.2, gamma: { from: 0.125, to: 0.375, step: 0.025 } }
  - { beta: 0.4, gamma: { from: 0.01, to: 0.16, step: 0.015 } }
  - { beta: 0.6, gamma: { from: 0.1, to: 1.1, step: 0.1 } }
  - { beta: 0.8, gamma: { from: 0.8, to: 2.3, step: 0.15 } }

styles: {}
datasets: {}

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
  paper: {}
  size: { contaminated: false }

  # Ours, not the paper's: built by `snakemake extensions`.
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
  calibration:
    extension: true
    n: 10_000
    calibration: [permutation, shared, plain]
    permutations: { hc_rank: 2_000 } # the same law as its shared null, so fewer suffice
    tests: [lrt, lrt_u, lrt_v, hc, hc_plugin, hc_rank]
    grid:
      - { beta: 0.2, gamma: 0.2 }
      - { beta: 0.4, gamma: 0.025 }
      - { beta: 0.6, gamma: 0.8 }
      - { beta: 0.8, gamma: 1.85 }
  phase:
    extension: true
    n: 100_000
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
    both_signs: true
    alternative: [greater, two-sided]
    draws: { default: 2_000 }
    tests: [pearson, spearman, extremes, hc, hc_rank, adaptive, adaptive_rank]
    grid:
      - { beta: 0.2, gamma: { from: 0.02, to: 0.2, step: 0.02 } }
      - { beta: 0.6, gamma: { from: 0.3, to: 1.5, step: 0.15 } }

figures:
  figure1:
    kind: curves
    experiment: paper
    tests: [lrt, pearson, extremes, hc, hc_plugin]
    caption: Power of the tests that assume normal margins, with 95% Wilson intervals.
  figure2:
    kind: curves
    experiment: paper
    tests: [lrt, spearman, hc, hc_rank]
    styles: { spearman: { label: Covariance rank } }
    caption: Power of the two rank tests beside the LRT and HC, with 95% Wilson intervals.
  figure3:
    kind: curves
    experiment: paper
    tests: [lrt, lrt_u, lrt_v]
    beta: [0.4, 0.6]
    styles: { lrt: { label: Full LRT } }
    caption: Power of the likelihood ratio from U and V together, from U alone and from V alone.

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
    styles: { spearman: { marker: d, linestyle: dashed } }
    caption: >-
      Power when half the contaminated pairs have correlation −ρ. The vertical line is the
      paper's boundary for the one-sided mixture.

tables:
  power: { kind: power, experiment: paper, caption: Power of every test in every cell. }
  size: { kind: size, experiment: size, caption: Size of every test under the null. }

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
  half_power: { kind: half_power, experiment: scaling, caption: The γ of half power. }
  margins: { kind: margins, experiment: margins, caption: Size and power on other margins. }

claims:
  paper: { experiment: paper }
