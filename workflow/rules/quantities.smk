# One tidy table for each quantity, in the paper's order. `config` lists the keys that shape it.


rule sample_paths:
    """Sample paths, Sec. 2: three typical runs, with the orbits that bound them."""
    input:
        **solved("paths"),
    output:
        **table("sample_paths"),
    log:
        plan.log("sample_paths"),
    conda:
        ENVIRONMENT
    resources:
        **expected(seconds=20),
    params:
        module="rpsfix.paper.quantities.sample_paths",
        config=["games", "fig1", "seed", "exact.tolerance"],
    shell:
        TABULATE


rule laws:
    """The two laws, Secs. 3.1.1, A.3: which species each of them favours."""
    output:
        **table("laws"),
    log:
        plan.log("laws"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(),
    params:
        module="rpsfix.paper.quantities.laws",
        config=["games"],
    shell:
        TABULATE


rule survival_probabilities:
    """Survival probabilities, Secs. 3.1.1, 4.1.1: the edge on which Stage 1 ends."""
    input:
        **symbols_and_curve("grid", "moran", "gamma_scan", "switching_survival"),
        **solved_curve("moran_twin", "limits"),
    output:
        **table("survival_probabilities"),
    log:
        plan.log("survival_probabilities"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(),
    params:
        module="rpsfix.paper.quantities.survival_probabilities",
        config=[
            "games",
            "constant_grid",
            "figS1",
            "fig6",
            "switching",
            "selection",
            "exact.tolerance",
            "exact.refinements",
        ],
    shell:
        TABULATE


rule absorption_probabilities:
    """Absorption probabilities, Secs. 3.1.2, 4.1.2: who wins Stage 2 on each edge."""
    input:
        **symbols_and_curve("grid", "moran", "rate_absorption", "switching"),
        **solved_curve("moran_twin"),
    output:
        **table("absorption_probabilities"),
    log:
        plan.log("absorption_probabilities"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(),
    params:
        module="rpsfix.paper.quantities.absorption_probabilities",
        config=[
            "games",
            "constant_grid",
            "figS1",
            "fig6",
            "fig7",
            "switching",
            "selection",
            "switching_rates",
            "exact.tolerance",
            "exact.refinements",
        ],
    shell:
        TABULATE


rule fixation_probabilities:
    """Fixation probabilities, Secs. 3.1.3, 4.1.3: which species is the last one left."""
    input:
        **symbols_and_curve("grid", "switching", "rate_fixation"),
        **solved_curve("limits"),
        **solved("inset_limits"),
    output:
        **table("fixation_probabilities"),
    log:
        plan.log("fixation_probabilities"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(),
    params:
        module="rpsfix.paper.quantities.fixation_probabilities",
        config=[
            "games",
            "constant_grid",
            "fig7",
            "switching",
            "selection",
            "switching_rates",
            "exact.tolerance",
            "exact.refinements",
        ],
    shell:
        TABULATE


rule exact_arrivals:
    """Solved arrivals, Secs. 3.1.2, D, E.1: where the edges are reached, and what that predicts."""
    input:
        **listed("grid", "histograms"),
    output:
        **table("exact_arrivals"),
    log:
        plan.log("exact_arrivals"),
    conda:
        ENVIRONMENT
    resources:
        **expected(seconds=20, megabytes=500),
    params:
        module="rpsfix.paper.quantities.exact_arrivals",
        config=["games", "constant_grid", "figS3", "switching", "exact.tolerance"],
    shell:
        TABULATE


rule size_distributions:
    """Simulated sizes, Sec. 4: the quasi-stationary law of N under switching, and its mean."""
    input:
        **listed("size_law", "mean_size"),
    output:
        **table("size_distributions"),
    log:
        plan.log("size_distributions"),
    conda:
        ENVIRONMENT
    resources:
        **expected(seconds=1e-3 * plan.config.runs + 5),
    params:
        module="rpsfix.paper.quantities.size_distributions",
        config=["games", "fig5", "figS5.s", "switching", "switching_rates", "runs", "seed"],
    shell:
        TABULATE


rule exact_sizes:
    """Solved sizes, Sec. 4: the same law from the master equation, and from Eq. (21)."""
    input:
        **listed("size_law", "mean_size", "mean_size_curve"),
    output:
        **table("exact_sizes"),
    log:
        plan.log("exact_sizes"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(),
    params:
        module="rpsfix.paper.quantities.exact_sizes",
        config=["games", "fig5", "figS5.s", "switching", "switching_rates", "exact.refinements"],
    shell:
        TABULATE


rule nu_crossings:
    """Simulated crossings, Sec. 4.1.3: the switching rate at which the likeliest winner changes."""
    input:
        **simulated("rate_fixation"),
    output:
        **table("nu_crossings"),
    log:
        plan.log("nu_crossings"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(),
    params:
        module="rpsfix.paper.quantities.nu_crossings",
        config=["games", "fig7.inset_s", "switching", "switching_rates", "seed"],
    shell:
        TABULATE


rule exact_crossings:
    """Solved crossings, Sec. 4.1.3: the same rate as a root of the solved probabilities."""
    input:
        **solved("rate_fixation"),
    output:
        **table("exact_crossings"),
    log:
        plan.log("exact_crossings"),
    conda:
        ENVIRONMENT
    resources:
        **expected(seconds=5),
    params:
        module="rpsfix.paper.quantities.exact_crossings",
        config=["games", "fig7.inset_s", "switching", "switching_rates", "exact.tolerance"],
    shell:
        TABULATE


rule rho_ratios:
    """Ratios rho, Sec. 4.1.3: fixation under switching over that at constant K, Eq. (31)."""
    input:
        **symbols_and_curve("switching"),
        **simulated("mean_capacity", "large"),
        **solved_curve("limits"),
        **solved("large"),
    output:
        **table("rho_ratios"),
    log:
        plan.log("rho_ratios"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(),
    params:
        module="rpsfix.paper.quantities.rho_ratios",
        config=["games", "fig7.nu", "fig8", "switching", "selection", "exact.tolerance", "exact.refinements"],
    shell:
        TABULATE


rule epsilon_collapse:
    """Collapse, Sec. 5: games close to zero sum, against the zero-sum game at rescaled s."""
    input:
        **symbols_and_curve("epsilon_constant", "epsilon_switching"),
        **solved("epsilon_constant_twins", "epsilon_switching_twins"),
    output:
        **table("epsilon_collapse"),
    log:
        plan.log("epsilon_collapse"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(),
    params:
        module="rpsfix.paper.quantities.epsilon_collapse",
        config=[
            "games",
            "constant_grid",
            "fig9",
            "figS6.largest_s",
            "switching",
            "selection",
            "exact.tolerance",
            "exact.refinements",
        ],
    shell:
        TABULATE


rule exact_moran:
    """Solved Moran model, Sec. A.2: every quantity at the points of Fig. S1."""
    input:
        **solved("moran"),
    output:
        **table("exact_moran"),
    log:
        plan.log("exact_moran"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(),
    params:
        module="rpsfix.paper.quantities.exact_points",
        config=["games", "figS1.moran", "exact"],
    shell:
        TABULATE


rule exact_winners:
    """Solved chemical model, Sec. A.3: the fixation probabilities over the simplex of r."""
    output:
        **table("exact_winners"),
    log:
        plan.log("exact_winners"),
    conda:
        ENVIRONMENT
    resources:
        **expected(seconds=30),
    params:
        module="rpsfix.paper.quantities.exact_winners",
        config=["figS2", "exact.tolerance"],
    shell:
        TABULATE


rule edge_compositions:
    """Edge compositions, Sec. D: the shares of the two survivors when Stage 2 begins."""
    input:
        **symbols_and_curve("composition", "switching_composition"),
        **simulated("histograms"),
    output:
        **table("edge_compositions"),
    log:
        plan.log("edge_compositions"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(),
    params:
        module="rpsfix.paper.quantities.edge_compositions",
        config=["games", "figS3", "switching", "selection", "exact.tolerance", "exact.refinements"],
    shell:
        TABULATE


rule mean_times:
    """Mean times, Secs. 3.2, 4.2, E: the durations of the two stages, and their sum."""
    input:
        **symbols_and_curve("grid", "moran", "rate_times", "switching_times"),
        **solved_curve("moran_twin"),
    output:
        **table("mean_times"),
    log:
        plan.log("mean_times"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(),
    params:
        module="rpsfix.paper.quantities.mean_times",
        config=[
            "games",
            "constant_grid",
            "figS1",
            "figS5",
            "switching",
            "selection",
            "switching_rates",
            "exact.tolerance",
            "exact.refinements",
        ],
    shell:
        TABULATE


rule switch_counts:
    """Switch counts, Sec. E.3: how often K switches in each stage."""
    input:
        **symbols_and_curve("switch_scan"),
    output:
        **table("switch_counts"),
    log:
        plan.log("switch_counts"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(),
    params:
        module="rpsfix.paper.quantities.switch_counts",
        config=["games", "figS6.switch_counts", "switching.gamma", "exact.tolerance", "exact.refinements"],
    shell:
        TABULATE


rule exact_checks:
    """Solved checks, not in the paper: further points that the verdicts need."""
    input:
        **solved("same_product", "quasi_neutral", "weak_selection", "moran_pairs", "chemical", "edge_start"),
    output:
        **table("exact_checks"),
    log:
        plan.log("exact_checks"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(),
    params:
        module="rpsfix.paper.quantities.exact_points",
        config=["games", "figS1.moran", "exact"],
    shell:
        TABULATE


rule exact_symbols:
    """Solved symbols, all sections: the value that each simulated symbol estimates."""
    input:
        **solved(
            "grid",
            "switching",
            "switching_survival",
            "gamma_scan",
            "rate_fixation",
            "rate_times",
            "switch_scan",
        ),
        **solved("limits", "inset_limits", "large"),
        **solved("epsilon_constant", "epsilon_constant_twins", "epsilon_switching", "epsilon_switching_twins"),
    output:
        **table("exact_symbols"),
    log:
        plan.log("exact_symbols"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(),
    params:
        module="rpsfix.paper.quantities.exact_symbols",
        config=[
            "games",
            "constant_grid",
            "switching",
            "selection",
            "switching_rates",
            "fig6",
            "fig7",
            "fig8.inset_K",
            "fig8.inset_s",
            "fig9",
            "figS5.s",
            "figS6",
            "exact.tolerance",
        ],
    shell:
        TABULATE


rule approximation_residuals:
    """Residuals, not in the paper: the error of each of the paper's approximations."""
    input:
        **solved("grid", "rate_dependence", "residuals", "residuals_twins"),
        **solved_curve("switching", "limits"),
        exact_arrivals=rules.exact_arrivals.output.csv,
    output:
        **table("approximation_residuals"),
    log:
        plan.log("approximation_residuals"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(),
    params:
        module="rpsfix.paper.quantities.approximation_residuals",
        config=["games", "constant_grid", "fig7.nu", "switching", "selection", "fig9.epsilon", "exact"],
    shell:
        TABULATE
