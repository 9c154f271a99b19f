# The paper's largest ensembles, and the insets of Fig. 8 point by point. For a cluster: docs/cluster.md.
runs: 1e5
shard_minutes: 30

folders:
  figures: results/full/figures
  results: results/full
  studies: results/full/studies

fig8:
  direct: true
  inset_runs: 1e5
  inset_s: {points: 9}
