title: A study as the first release ran it
fixed: {s: 10^-0.25, r: [1, 5, 5], K: 20, gamma: 0.5}
sweep:
  nu: {from: 0.01, to: 10, points: 4, scale: log}
  epsilon: [0, 0.2]
quantities: [survival, absorption, fixation, mu, T1, T2, TF, switches, winner]
runs: 60
seed: 3
