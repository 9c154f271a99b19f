# The model of West, Mobilia & Rucklidge (arXiv:1711.08966), with parameters of our own:
# see docs/examples.md. Species 1 replaces species 2 at the rate 3 - swing or 3 + swing.
title: A cycle of three in which the rate of the strongest species switches
species: [the strong one, its prey, its predator]
fixed:
  model: moran
  replacement: [[0, 3 + swing*sigma, 0], [0, 0, 1], [1, 0, 0]]
  environment: {sigma: [-1, 1]}
  initial: [40, 40, 40]
sweep:
  swing: {from: 0, to: 3, points: 11}
  nu: [0.01, 0.1, 10]
quantities: [fixation]
method: exact
tolerance: 1e-4
