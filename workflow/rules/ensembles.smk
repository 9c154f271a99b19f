rule ensemble:
    """One shard: a range of runs for every point of a sweep. The path says what determines it."""
    output:
        shard=plan.shard_pattern,
    log:
        plan.shard_log,
    wildcard_constraints:
        sweep="[^/]+",
        first=r"\d+",
        stop=r"\d+",
    group:
        plan.shard_group
    conda:
        ENVIRONMENT
    threads: plan.shard_threads
    resources:
        runtime=lambda wildcards, attempt: plan.shard_resources(wildcards).runtime(wildcards, attempt),
        mem_mb=lambda wildcards, attempt: plan.shard_resources(wildcards).mem_mb(wildcards, attempt),
    params:
        job=plan.shard_job,
    shell:
        RUN_JOB
