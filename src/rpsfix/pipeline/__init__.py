"""The workflow's config, plan and jobs. Nothing here imports Snakemake."""
