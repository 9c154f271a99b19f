# One rule and one tidy table per quantity; the code is in src/rpsfix/paper/quantities/<rule>.py.
#
# `ensembles` and `points` name sets from src/rpsfix/pipeline/point_sets.py, with and without stored
# runs. `settings` are config keys. Tables with `seconds` compute for that long and go to the cluster.

QUANTITIES = {
    "sample_paths": dict(points=["paths"], seconds=30),
    "survival_probabilities": dict(
        ensembles=["grid", "moran", "moran_twin", "gamma_scan", "switching_survival", "limits"],
        settings=["switching"],
    ),
    "absorption_probabilities": dict(
        ensembles=["grid", "moran", "moran_twin", "rate_absorption", "switching", "precise"],
    ),
    "fixation_probabilities": dict(
        ensembles=["grid", "switching", "rate_fixation", "limits", "inset_limits"],
        settings=["switching"],
    ),
    "size_distributions": dict(points=["size_law", "mean_size"], seconds=3e-3 * plan.config.runs + 20),
    "nu_crossings": dict(ensembles=["rate_fixation"]),
    "rho_ratios": dict(ensembles=["grid", "switching", "limits", "large"], settings=["switching", "fig8"]),
    "mean_times": dict(ensembles=["grid", "moran", "moran_twin", "rate_times", "switching_times"]),
    "edge_compositions": dict(ensembles=["composition", "switching_composition", "histograms"]),
    "switch_counts": dict(ensembles=["switch_scan"]),
    "epsilon_collapse": dict(ensembles=["epsilon_constant", "epsilon_switching"]),
    # Solutions of the master equation
    "exact_moran": dict(code="exact_points", points=["moran"], settings=["exact"], seconds=60, megabytes=900),
    "exact_checks": dict(
        code="exact_points",
        points=[
            "same_product",
            "quasi_neutral",
            "weak_selection",
            "small_switching",
            "chemical",
            "edge_start",
        ],
        settings=["exact"],
        seconds=40,
        megabytes=200,
    ),
    "exact_sizes": dict(points=["size_law", "mean_size"]),
    "exact_winners": dict(settings=["figS2"], seconds=60),
    "approximation_residuals": dict(
        points=["residuals"],
        settings=["fig9"],
        tables=["absorption_probabilities", "fixation_probabilities"],
        seconds=40,
    ),
}

for name, needs in QUANTITIES.items():
    step = plan.table(name, **needs)

    rule:
        name:
            name
        input:
            step.inputs,
        output:
            **reported(step, "table", "Tables"),
        log:
            step.log,
        localrule: "seconds" not in needs
        conda:
            ENVIRONMENT
        resources:
            runtime=step.resources.runtime,
            mem_mb=step.resources.mem_mb,
        params:
            job=step.job,
        shell:
            RUN_JOB
