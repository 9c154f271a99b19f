# Snakemake reads this profile on every run; it looks for it beside the Snakefile.
scheduler: greedy       # needs no CBC solver
rerun-incomplete: true  # carry on after a kill
logger: rpsfix          # a line for each job; -n, -p and --verbose give Snakemake's own account
show-failed-logs: true
