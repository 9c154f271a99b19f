CLAIMS = plan.claims([name for name in QUANTITIES if name not in ("sample_paths", "exact_winners")])
PROVENANCE = plan.provenance([*FIGURES, "claims"])


rule claims:
    """A computed verdict on each statement of the paper; the code is in src/rpsfix/paper/claims/."""
    input:
        CLAIMS.inputs,
    output:
        **reported(CLAIMS, "claims", VERDICTS),
    log:
        CLAIMS.log,
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=CLAIMS.job,
    shell:
        RUN_JOB


rule provenance:
    """The commit, package versions, config and checksums behind the figures and the verdicts."""
    input:
        PROVENANCE.inputs,
    output:
        **PROVENANCE.outputs,
        stamp=PROVENANCE.stamp,
    log:
        PROVENANCE.log,
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=PROVENANCE.job,
    shell:
        RUN_JOB
