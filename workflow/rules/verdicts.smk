# What the replication finds, and the record of the run.


rule residuals:
    """Figure of residuals, not in the paper: the error of each approximation against sK."""
    input:
        approximation_residuals=rules.approximation_residuals.output.csv,
    output:
        **figure("residuals", "Verdicts"),
    log:
        plan.log("residuals"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(seconds=4),
    params:
        module="rpsfix.paper.figures.residuals",
        config=["exact.residual_size", "selection"],
    shell:
        DRAW


rule claims:
    """Verdicts, all sections: each checkable statement of the paper, judged."""
    input:
        survival_probabilities=rules.survival_probabilities.output.csv,
        absorption_probabilities=rules.absorption_probabilities.output.csv,
        fixation_probabilities=rules.fixation_probabilities.output.csv,
        exact_sizes=rules.exact_sizes.output.csv,
        nu_crossings=rules.nu_crossings.output.csv,
        rho_ratios=rules.rho_ratios.output.csv,
        epsilon_collapse=rules.epsilon_collapse.output.csv,
        exact_moran=rules.exact_moran.output.csv,
        mean_times=rules.mean_times.output.csv,
        switch_counts=rules.switch_counts.output.csv,
        exact_checks=rules.exact_checks.output.csv,
        approximation_residuals=rules.approximation_residuals.output.csv,
    output:
        **figure("claims", "Verdicts", kinds=["json", "md", "html"]),
    log:
        plan.log("claims"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(),
    params:
        module="rpsfix.paper.claims.pages",
        config=[],
    shell:
        WRITE


rule provenance:
    """Provenance: the commit, package versions, config and checksums behind the gallery."""
    input:
        gallery=GALLERY,
    output:
        **files(plan.config.folders.figures, "provenance", "json"),
    log:
        plan.log("provenance"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(seconds=1),
    params:
        module="rpsfix.pipeline.provenance",
        config=list(plan.config.model_dump()),
    shell:
        WRITE
