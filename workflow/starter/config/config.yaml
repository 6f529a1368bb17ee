variants:
  central: { test: quadrant, cut: 0 }

experiments:
  paper: null # delete this line and the next to rebuild the paper too
  size: null
  mine:
    model: tilted
    n: 2000
    tests: [pearson, hc_rank, quadrant, central, oracle]
    parameters: { slope: [0, 0.05, 0.1, 0.2], share: 0.5 }
    permutations: { default: 99 }
    draws: { default: 5000 }

figures:
  mine: { kind: curves, experiment: mine, x: slope, width: 84mm, font: STIX, font_size: 8 }

tables:
  half: { kind: half_power, experiment: mine, width: 84mm }
  lead:
    kind: difference
    experiment: mine
    tests: [central, quadrant, oracle]
    where: { slope: [0.05, 0.1, 0.2] }
    width: 84mm
