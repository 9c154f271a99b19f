# The model and parameters of Hernández-Navarro et al. (2024), Fig. 5(c): see docs/examples.md.
# They look at t = 2 <N>, which differs from cell to cell. This map has one time for all.
title: Do resistant and sensitive cells both remain after 500 generations?
species: [resistant, sensitive]
fixed:
  fitness: [1 - s, 1 - a*(x1 < 0.63)]
  birth: fitness / mean_fitness
  constants: {a: 0.25}
  s: 0.1
  K_minus: 100
  K_plus: 1000
  initial: [0.63*K, 0.37*K]
  until: 500
sweep:
  nu: {from: 1e-3, to: 1, points: 7, scale: log}
  delta: {from: -0.8, to: 0.8, points: 5}
quantities: [tail.TF]
plot: map
runs: 300
