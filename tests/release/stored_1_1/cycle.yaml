fixed: {model: moran, s: 0.4, r: [1, 5, 5]}
sweep: {K: [12, 30]}
quantities: [survival, absorption, fixation, mu, T1, T2, TF, TF_given_winner, winner]
method: both
runs: 50
