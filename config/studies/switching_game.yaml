# Ashcroft, Altrock & Galla (2014), Fig. 3: see docs/examples.md.
# p is their chance to leave state 1 in one step, and 50 steps are one unit of our time.
title: One mutant in a game that switches between coexistence and coordination
species: [mutant, resident]
fixed:
  model: moran
  payoff: [[1, 1 + 0.5*sigma], [1 + 0.9*sigma, 1]]
  self_play: false
  fitness: exp(s*payoff)
  replacement: fitness / mean_fitness
  environment: {sigma: [1, -1]}
  transitions: [[0, 50*p], [0.5, 0]]
  s: 0.5
  initial: [1, 49]
sweep:
  p: {from: 1e-4, to: 1, points: 21, scale: log}
  first_state: [1, 2]
quantities: [fixation, TF_given_winner]
method: exact
