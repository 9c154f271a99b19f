# The paper's largest ensembles. For a cluster: docs/cluster.md.
runs: 1e5
shard_minutes: 30

folders:
  figures: results/full/figures
  results: results/full
  studies: results/full/studies
