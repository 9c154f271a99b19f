title: A study as release 1.1 ran it
fixed: {s: 0.3, payoff: [[-0.5, 2], [0, 1]], K: 20, gamma: 0.6, nu: 0.3}
sweep:
  switching: [random, periodic]
quantities: [fixation, TF, TF_given_winner, switches, winner, tail, paths]
times: [2, 10]
method: both
runs: 50
seed: 3
