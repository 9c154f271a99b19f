# snakemake --profile workflow/profiles/slurm --configfile config/full.yaml    (docs/cluster.md)
executor: slurm
jobs: 200
cores: 1            # per job
local-cores: 2
retries: 2          # each retry doubles the job's memory and runtime
latency-wait: 60
keep-going: true

# Yours to set, here or with --default-resources:
# default-resources:
#   slurm_partition: compute
#   slurm_account: my-project

# On a cluster without accounting, the plugin waits for ever on sacct unless it is told:
# slurm-status-command: squeue
