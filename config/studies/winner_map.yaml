title: The most likely winner under strong selection
fixed: {s: 10^-0.25, r: [1, 5, 5], K: 250}
sweep:
  nu: {from: 1e-3, to: 10, points: 9, scale: log}
  gamma: {from: 0.5, to: 0.9, points: 5}
quantities: [winner, fixation]
runs: 4000
