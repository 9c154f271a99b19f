# Own rates through every kind of job. tests/slurm/run.sh, the wheel's test and the workflow's all run it.
fixed:
  fitness: [1 - s, 1 - a*(x1 < 0.63)]
  birth: fitness / mean_fitness
  environment: {K: [8, 14, 20]}
  transitions: [[0, 1, 0], [0.5, 0, 0.5], [0, 1, 0]]
  s: 0.1
  until: 6
sweep:
  a: [0, 0.25]
quantities: [tail, paths]
times: [2, 6]
method: both
runs: 400
