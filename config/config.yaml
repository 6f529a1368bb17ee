# The paper's study. config/README.md explains every key, and extensions.yaml holds our additions.

n: 1_000_000
replicates: 200
level: 0.05
seed: 181107105 # the paper's arXiv number

calibration: shared
draws: { default: 10_000, hc_rank: 100_000 }
permutations: {} # by default the paper's counts, which each test's file declares

# Each is a file in src/sparsedep/methods/.
tests: [lrt, lrt_u, lrt_v, covariance, pearson, extremes, hc, hc_plugin, spearman, hc_rank]

# A panel of a figure is one β with all its γ.
grid:
  - { beta: 0.2, gamma: { from: 0.125, to: 0.375, step: 0.025 } }
  - { beta: 0.4, gamma: { from: 0.01, to: 0.16, step: 0.015 } }
  - { beta: 0.6, gamma: { from: 0.1, to: 1.1, step: 0.1 } }
  - { beta: 0.8, gamma: { from: 0.8, to: 2.3, step: 0.15 } }

styles: {} # labels, colours and markers, by test

experiments:
  paper: {} # the settings above
  size: { contaminated: false } # the same under the null

figures:
  figure1:
    kind: curves
    experiment: paper
    tests: [lrt, pearson, extremes, hc, hc_plugin]
    caption: Power of the tests that assume normal margins, with 95% intervals.
  figure2:
    kind: curves
    experiment: paper
    tests: [lrt, spearman, hc, hc_rank]
    styles: { spearman: { label: Covariance rank } }
    caption: Power of the two rank tests beside the LRT and HC, with 95% intervals.
  figure3:
    kind: curves
    experiment: paper
    tests: [lrt, lrt_u, lrt_v]
    beta: [0.4, 0.6]
    styles: { lrt: { label: Full LRT } }
    caption: Power of the likelihood ratio from U and V together, from U alone and from V alone.

tables:
  power: { kind: power, experiment: paper, caption: Power of every test in every cell. }
  size: { kind: size, experiment: size, width: 84mm, caption: Size of every test under the null. }

claims:
  paper: { experiment: paper }
