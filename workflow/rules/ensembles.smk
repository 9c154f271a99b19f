rule ensemble:
    """One shard: a range of runs for every point of a sweep. The path says what determines it."""
    output:
        shard=plan.shards.pattern,
    log:
        plan.shards.log,
    wildcard_constraints:
        sweep="[^/]+",
        first=r"\d+",
        stop=r"\d+",
    group:
        plan.shards.group
    conda:
        ENVIRONMENT
    threads: plan.shards.threads
    resources:
        runtime=plan.shards.runtime,
        mem_mb=plan.shards.mem_mb,
    params:
        job=plan.shards.job,
    shell:
        RUN_JOB
