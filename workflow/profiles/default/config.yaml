# Snakemake reads this profile on every run in this folder.
scheduler: greedy       # needs no CBC solver
rerun-incomplete: true  # carry on after a kill
