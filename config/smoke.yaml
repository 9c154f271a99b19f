# Every rule and figure on small ensembles. The symbols are noisy, and the solutions coarse.
runs: 64

folders:
  figures: results/smoke/figures
  results: results/smoke
  studies: results/smoke/studies

fig1: {K: [2000, 200]}
fig8: {inset_s: {points: 5}, inset_runs: 32}
figS2: {sizes: [15, 60], divisions: 10}
exact: {tolerance: 1e-4, refinements: 0}
