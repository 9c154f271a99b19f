# The parameters of the paper, each stated once. docs/configuration.md explains the syntax.
runs: 1e4           # per point
seed: 0
shard_minutes: 2    # the longest that one simulation job should take
studies: []         # study files for the `studies` target

folders:
  figures: figures
  results: results
  studies: results/studies

games:              # r, normalised to sum 1
  r0: [1, 1, 1]
  r1: [1, 5, 5]
  r2: [3, 1, 1]

switching: {K: 250, gamma: 0.8}
selection: {from: 1e-3, to: 1, points: 13, scale: log}
switching_rates: {from: 10^-3.5, to: 100, points: 12, scale: log}

constant_grid:      # Sec. 3.1: Figs. 3, 4, 9a, S4 and S6b
  - {K: 1000, s: 1}
  - {K: 450, s: {from: 10^-0.75, to: 1, points: 4, scale: log}}
  - {K: 250, s: {from: 10^-2.75, to: 10^-0.5, points: 10, scale: log}}
  - {K: 90, s: {from: 1e-2, to: 1, points: 9, scale: log}}
  - {K: 50, s: {from: 1e-3, to: 10^-2.25, points: 4, scale: log}}

fig1:               # Fig. 2 shows the same runs
  s: 1/10
  K: [1e4, 200]
  switching: {s: 1/20, nu: 1/4, K_minus: 300, K_plus: 2700}

fig5:
  s: 0.02
  nu: [0.01, 0.1, 2, 10]

fig6:
  gamma_scan: {gamma: {from: 0.1, to: 0.9, points: 9}, s: [0.01, 0.4], nu: [10, 1.2, 0.001]}
  survival_nu: [2, 0.001]
  absorption_s: {r1: 10^-0.25, r2: [0.1, 10^-1.25]}

fig7:               # Fig. 8 uses the same rates
  nu: [10, 0.1, 10^-2.5]
  inset_s: {r1: 10^-0.25, r2: 10^-1.25}

fig8:
  inset_K: 1e4
  inset_s: {from: 1e-4, to: 1, points: 17, scale: log}
  inset_runs: 1000  # with `direct`
  direct: false     # true simulates the insets as well as solving them; it takes a cluster

fig9:               # also Fig. S6b-d
  epsilon: [-0.2, 0.2]
  K: [450, 90, 50]
  nu: [10, 0.001]

figS1:
  moran:
    - {K: 1000, s: 1}
    - {K: 450, s: {from: 10^-0.75, to: 1, points: 4, scale: log}}
    - {K: 250, s: {from: 0.1, to: 1, points: 5, scale: log}}
    - {K: 90, s: {from: 10^-2.5, to: 1, points: 11, scale: log}}
    - {K: 50, s: {from: 1e-3, to: 10^-1.75, points: 6, scale: log}}
  birth_death:
    - {K: 1000, s: 10^-0.25}
    - {K: 450, s: {from: 1e-3, to: 1, points: 13, scale: log}}
    - {K: 90, s: {from: 1e-3, to: 10^-2.5, points: 3, scale: log}}
    - {K: 50, s: 1e-3}

figS2:              # not in the paper: the chemical model, solved over the simplex of r
  sizes: [15, 201]
  divisions: 31

figS3:
  constant:
    - {K: 1000, s: 1}
    - {K: 450, s: {from: 1e-3, to: 1, points: 13, scale: log}}
    - {K: 50, s: {from: 1e-3, to: 1, points: 13, scale: log}}
  nu: [10, 1, 0.001]
  constant_histograms:
    - {K: 250, s: 10^-1.75}
    - {K: 1000, s: 1}
  switching_histograms:
    - {s: 10^-1.75, nu: 0.1}
    - {s: 1, nu: [0.1, 10]}

figS5:
  s: [10^-0.5, 10^-1.5]
  nu: [0.001, 0.1, 10]

figS6:
  switch_counts: {K: [50, 100, 250, 500], s: [10^-1.5, 10^-0.5], nu: [0.1, 1, 10]}
  largest_s: 10^-0.25

exact:              # not in the paper: the solutions of the master equation
  tolerance: 1e-6
  refinements: 1        # each puts a further solved point between any two of a curve
  largest_size: 1000    # larger points are left out of the tables exact_moran and exact_checks
  residual_size: 250    # K of the rescaled games in the `residuals` figure
