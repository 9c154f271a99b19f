# Hawks fight for a prize of 2 at a cost of 3, and doves share it.
title: How long do hawks and doves coexist?
species: [hawk, dove]
fixed: {s: 0.5, payoff: [[-0.5, 2], [0, 1]], K: 40, gamma: 0.5}
sweep:
  nu: {from: 1e-3, to: 10, points: 5, scale: log}
quantities: [fixation, TF_given_winner, tail]
times: {from: 3, to: 300, points: 13, scale: log}
method: both
runs: 1e4
