# One tidy table for each quantity, in the paper's order. `config` lists the keys that shape it.


rule sample_paths:
    """Sample paths, Sec. 2: three typical runs, with the orbits that bound them."""
    input:
        **listed("paths"),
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
        config=["games", "fig1", "seed"],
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
        **simulated("grid", "moran", "moran_twin", "gamma_scan", "switching_survival", "limits"),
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
        config=["games", "constant_grid", "figS1", "fig6", "switching", "selection"],
    shell:
        TABULATE


rule absorption_probabilities:
    """Absorption probabilities, Secs. 3.1.2, 4.1.2: who wins Stage 2 on each edge."""
    input:
        **simulated("grid", "moran", "moran_twin", "rate_absorption", "switching", "precise"),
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
        ],
    shell:
        TABULATE


rule fixation_probabilities:
    """Fixation probabilities, Secs. 3.1.3, 4.1.3: which species is the last one left."""
    input:
        **simulated("grid", "switching", "rate_fixation", "limits", "inset_limits"),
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
        config=["games", "constant_grid", "fig7", "switching", "selection", "switching_rates"],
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
        **listed("size_law", "mean_size"),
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
        config=["games", "fig5", "figS5.s", "switching", "switching_rates"],
    shell:
        TABULATE


rule nu_crossings:
    """Crossings, Sec. 4.1.3: the switching rate at which the likeliest winner changes."""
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


rule rho_ratios:
    """Ratios rho, Sec. 4.1.3: fixation under switching over that at constant K, Eq. (31)."""
    input:
        **simulated("grid", "switching", "limits", "large"),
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
        config=["games", "constant_grid", "fig7.nu", "fig8", "switching", "selection"],
    shell:
        TABULATE


rule epsilon_collapse:
    """Collapse, Sec. 5: games close to zero sum, against the zero-sum game at rescaled s."""
    input:
        **simulated("epsilon_constant", "epsilon_switching"),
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
        config=["games", "constant_grid", "fig9", "figS6.largest_s", "switching", "selection"],
    shell:
        TABULATE


rule exact_moran:
    """Solved Moran model, Sec. A.2: every quantity at the points of Fig. S1."""
    input:
        **listed("moran"),
    output:
        **table("exact_moran"),
    log:
        plan.log("exact_moran"),
    conda:
        ENVIRONMENT
    resources:
        **expected(seconds=40, megabytes=900),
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
        config=["figS2"],
    shell:
        TABULATE


rule edge_compositions:
    """Edge compositions, Sec. D: the shares of the two survivors when Stage 2 begins."""
    input:
        **simulated("composition", "switching_composition", "histograms"),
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
        config=["games", "figS3", "switching", "selection"],
    shell:
        TABULATE


rule mean_times:
    """Mean times, Secs. 3.2, 4.2, E: the durations of the two stages, and their sum."""
    input:
        **simulated("grid", "moran", "moran_twin", "rate_times", "switching_times"),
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
        config=["games", "constant_grid", "figS1", "figS5", "switching", "selection", "switching_rates"],
    shell:
        TABULATE


rule switch_counts:
    """Switch counts, Sec. E.3: how often K switches in each stage."""
    input:
        **simulated("switch_scan"),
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
        config=["games", "figS6.switch_counts", "switching.gamma"],
    shell:
        TABULATE


rule exact_checks:
    """Solved checks, not in the paper: further points that the verdicts need."""
    input:
        **listed(
            "same_product", "quasi_neutral", "weak_selection", "small_switching", "chemical", "edge_start"
        ),
    output:
        **table("exact_checks"),
    log:
        plan.log("exact_checks"),
    conda:
        ENVIRONMENT
    resources:
        **expected(seconds=20, megabytes=200),
    params:
        module="rpsfix.paper.quantities.exact_points",
        config=["games", "exact"],
    shell:
        TABULATE


rule approximation_residuals:
    """Residuals, not in the paper: the error of each of the paper's approximations."""
    input:
        **listed("residuals"),
        absorption_probabilities=rules.absorption_probabilities.output.csv,
        fixation_probabilities=rules.fixation_probabilities.output.csv,
    output:
        **table("approximation_residuals"),
    log:
        plan.log("approximation_residuals"),
    conda:
        ENVIRONMENT
    resources:
        **expected(seconds=20),
    params:
        module="rpsfix.paper.quantities.approximation_residuals",
        config=["games", "selection", "fig9.epsilon", "exact.residual_size"],
    shell:
        TABULATE
