# The release of format 1 wrote results/ from these settings.
n: 200
replicates: 6
draws: { default: 99, hc_rank: 99 }
tests: [lrt, extremes, hc, hc_rank]
grid: [{ beta: 0.3, gamma: [0.05, 0.2] }]
figures: { figure1: null, figure2: null, figure3: null }
tables: { power: null, size: null }
