# The two ways to compute a point. A file's path holds a digest of all that determines it.


rule ensemble:
    """Simulation: a range of runs for every point of a sweep."""
    output:
        shard=plan.shards.pattern,
    log:
        plan.shards.log,
    wildcard_constraints:
        batch="[^/]+",
        first=r"\d+",
        stop=r"\d+",
    conda:
        ENVIRONMENT
    threads: plan.shards.threads
    resources:
        **needing(plan.shards.cost),
    params:
        module=plan.shards.module,
        job=plan.shards.job,
    shell:
        SIMULATE


rule solution:
    """Master equation: the solutions at a batch of points."""
    output:
        solutions=plan.solutions.pattern,
    log:
        plan.solutions.log,
    wildcard_constraints:
        batch="[^/]+",
    conda:
        ENVIRONMENT
    resources:
        **needing(plan.solutions.cost, plan.solutions.time_margin),
    params:
        module=plan.solutions.module,
        job=plan.solutions.job,
    shell:
        SOLVE
