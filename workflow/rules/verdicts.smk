# What the replication finds, and the record of the run.

SIMULATED_SETS = [points.name for points in plan.sets.values() if points.method == "simulation"]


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
        config=["constant_grid", "switching", "selection", "exact.residual_size"],
    shell:
        DRAW


rule claims:
    """Verdicts, all sections: each checkable statement of the paper, judged."""
    input:
        exact_symbols=rules.exact_symbols.output.csv,
        exact_checks=rules.exact_checks.output.csv,
        exact_moran=rules.exact_moran.output.csv,
        exact_sizes=rules.exact_sizes.output.csv,
        exact_crossings=rules.exact_crossings.output.csv,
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


rule agreement_scores:
    """Scores, not in the paper: every simulated estimate minus its solved value, in standard errors."""
    input:
        **simulated(*SIMULATED_SETS),
        **solved(*SIMULATED_SETS),
        size_distributions=rules.size_distributions.output.csv,
        exact_sizes=rules.exact_sizes.output.csv,
    output:
        **table("agreement_scores"),
    log:
        plan.log("agreement_scores"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(),
    params:
        module="rpsfix.paper.quantities.agreement_scores",
        config=["runs", "seed", "exact.tolerance"],
    shell:
        TABULATE


rule agreement:
    """Agreement, not in the paper: the scores against the normal law, and whether they pass."""
    input:
        agreement_scores=rules.agreement_scores.output.csv,
    output:
        **figure("agreement", "Verdicts"),
    log:
        plan.log("agreement"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(),
    params:
        module="rpsfix.paper.figures.agreement",
        config=["runs", "seed"],
    shell:
        DRAW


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
