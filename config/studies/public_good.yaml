# The model of Wienand, Frey & Mobilia (2018), with parameters of our own: see docs/examples.md.
title: A slow strain in feast and famine, without (b = 0) and with a public good
species: [slow, fast]
fixed:
  fitness: [1 - s, 1]
  birth: (1 + b*x1) * fitness / mean_fitness
  s: 0.02
  K_minus: 50
  K_plus: 450
sweep:
  nu: {from: 1e-3, to: 10, points: 9, scale: log}
  b: [0, 2]
quantities: [fixation, TF]
method: both
runs: 2000
tolerance: 1e-4
