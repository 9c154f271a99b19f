title: An environment that favours scarcity or abundance
fixed: {s: 0.3, r: [1, 5, 5], K_minus: 50, K_plus: 450}
sweep:
  delta: {from: -0.8, to: 0.8, points: 9}
  nu: [0.01, 10]
quantities: [fixation, TF]
runs: 1e4
