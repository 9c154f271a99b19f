# With `switching: periodic`, nu sets the period: 2/nu, the mean cycle of the random environment.
title: Random against periodic switching
fixed: {s: 10^-0.25, r: [1, 5, 5], K: 250, gamma: 0.8}
sweep:
  nu: {from: 1e-3, to: 10, points: 9, scale: log}
  switching: [random, periodic]
quantities: [fixation, TF]
runs: 1e4
