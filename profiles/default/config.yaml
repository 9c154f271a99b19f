# Snakemake reads this profile on every run; it looks for it beside the Snakefile.
scheduler: greedy       # needs no CBC solver
rerun-incomplete: true  # carry on after a kill
