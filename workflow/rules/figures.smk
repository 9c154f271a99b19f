# One rule for each figure of the paper. A figure draws what its tables hold; `config` lists the keys that shape it.

MODEL, CONSTANT, SWITCHING = "Sec. 2: The model", "Sec. 3: Constant K", "Sec. 4: Switching K"
NON_ZERO_SUM, SUPPLEMENT = "Sec. 5: Close to zero sum", "Supplement"


rule fig1:
    """Fig. 1, Sec. 2: sample paths at two constant K, and under switching."""
    input:
        sample_paths=rules.sample_paths.output.csv,
    output:
        **figure("fig1", MODEL),
    log:
        plan.log("fig1"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(seconds=4),
    params:
        module="rpsfix.paper.figures.fig1",
        config=["fig1"],
    shell:
        DRAW


rule fig2:
    """Fig. 2, Sec. 3: the runs of Fig. 1 in the simplex, and their two stages."""
    input:
        sample_paths=rules.sample_paths.output.csv,
    output:
        **figure("fig2", MODEL),
    log:
        plan.log("fig2"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(seconds=4),
    params:
        module="rpsfix.paper.figures.fig2",
        config=["fig1"],
    shell:
        DRAW


rule fig3:
    """Fig. 3, Secs. 3.1.1, 3.1.2: survival and absorption probabilities at constant K."""
    input:
        survival_probabilities=rules.survival_probabilities.output.csv,
        absorption_probabilities=rules.absorption_probabilities.output.csv,
    output:
        **figure("fig3", CONSTANT),
    log:
        plan.log("fig3"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(seconds=4),
    params:
        module="rpsfix.paper.figures.fig3",
        config=["constant_grid"],
    shell:
        DRAW


rule fig4:
    """Fig. 4, Sec. 3.1.3: fixation probabilities at constant K, and the three regimes."""
    input:
        fixation_probabilities=rules.fixation_probabilities.output.csv,
        exact_arrivals=rules.exact_arrivals.output.csv,
        laws=rules.laws.output.csv,
    output:
        **figure("fig4", CONSTANT),
    log:
        plan.log("fig4"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(seconds=4),
    params:
        module="rpsfix.paper.figures.fig4",
        config=["constant_grid"],
    shell:
        DRAW


rule fig5:
    """Fig. 5, Sec. 4: the law of the population size at four switching rates."""
    input:
        size_distributions=rules.size_distributions.output.csv,
        exact_sizes=rules.exact_sizes.output.csv,
    output:
        **figure("fig5", SWITCHING),
    log:
        plan.log("fig5"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(seconds=4),
    params:
        module="rpsfix.paper.figures.fig5",
        config=["fig5", "switching"],
    shell:
        DRAW


rule fig6:
    """Fig. 6, Secs. 4.1.1, 4.1.2: survival and absorption probabilities under switching."""
    input:
        survival_probabilities=rules.survival_probabilities.output.csv,
        absorption_probabilities=rules.absorption_probabilities.output.csv,
    output:
        **figure("fig6", SWITCHING),
    log:
        plan.log("fig6"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(seconds=4),
    params:
        module="rpsfix.paper.figures.fig6",
        config=["fig6", "switching", "selection", "switching_rates"],
    shell:
        DRAW


rule fig7:
    """Fig. 7, Sec. 4.1.3: fixation probabilities under switching, and where the winner changes."""
    input:
        fixation_probabilities=rules.fixation_probabilities.output.csv,
        nu_crossings=rules.nu_crossings.output.csv,
        exact_crossings=rules.exact_crossings.output.csv,
    output:
        **figure("fig7", SWITCHING),
    log:
        plan.log("fig7"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(seconds=4),
    params:
        module="rpsfix.paper.figures.fig7",
        config=["fig7", "switching", "selection", "switching_rates"],
    shell:
        DRAW


rule fig8:
    """Fig. 8, Sec. 4.1.3: how much switching changes each species' chance of fixation."""
    input:
        rho_ratios=rules.rho_ratios.output.csv,
    output:
        **figure("fig8", SWITCHING),
    log:
        plan.log("fig8"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(seconds=4),
    params:
        module="rpsfix.paper.figures.fig8",
        config=["fig8", "fig7.nu", "switching", "selection"],
    shell:
        DRAW


rule fig9:
    """Fig. 9, Sec. 5: fixation probabilities of games close to zero sum."""
    input:
        epsilon_collapse=rules.epsilon_collapse.output.csv,
    output:
        **figure("fig9", NON_ZERO_SUM),
    log:
        plan.log("fig9"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(seconds=4),
    params:
        module="rpsfix.paper.figures.fig9",
        config=["fig9", "constant_grid", "switching", "selection"],
    shell:
        DRAW


rule figS1:
    """Fig. S1, Sec. A.2: the birth-death model against the Moran model."""
    input:
        survival_probabilities=rules.survival_probabilities.output.csv,
        absorption_probabilities=rules.absorption_probabilities.output.csv,
        mean_times=rules.mean_times.output.csv,
    output:
        **figure("figS1", SUPPLEMENT),
    log:
        plan.log("figS1"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(seconds=4),
    params:
        module="rpsfix.paper.figures.figS1",
        config=["figS1"],
    shell:
        DRAW


rule figS2:
    """Fig. S2, Sec. A.3: the regions of the two laws in the simplex of r."""
    input:
        exact_winners=rules.exact_winners.output.csv,
        laws=rules.laws.output.csv,
    output:
        **figure("figS2", SUPPLEMENT),
    log:
        plan.log("figS2"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(seconds=4),
    params:
        module="rpsfix.paper.figures.figS2",
        config=["figS2"],
    shell:
        DRAW


rule figS3:
    """Fig. S3, Sec. D: the composition of the population when Stage 2 begins."""
    input:
        edge_compositions=rules.edge_compositions.output.csv,
        exact_arrivals=rules.exact_arrivals.output.csv,
    output:
        **figure("figS3", SUPPLEMENT),
    log:
        plan.log("figS3"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(seconds=4),
    params:
        module="rpsfix.paper.figures.figS3",
        config=["figS3", "switching", "selection"],
    shell:
        DRAW


rule figS4:
    """Fig. S4, Sec. E.1: mean times at constant K."""
    input:
        mean_times=rules.mean_times.output.csv,
        exact_arrivals=rules.exact_arrivals.output.csv,
    output:
        **figure("figS4", SUPPLEMENT),
    log:
        plan.log("figS4"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(seconds=4),
    params:
        module="rpsfix.paper.figures.figS4",
        config=["constant_grid"],
    shell:
        DRAW


rule figS5:
    """Fig. S5, Sec. E.2: mean times under switching."""
    input:
        mean_times=rules.mean_times.output.csv,
        size_distributions=rules.size_distributions.output.csv,
        exact_sizes=rules.exact_sizes.output.csv,
    output:
        **figure("figS5", SUPPLEMENT),
    log:
        plan.log("figS5"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(seconds=4),
    params:
        module="rpsfix.paper.figures.figS5",
        config=["figS5", "switching", "selection", "switching_rates"],
    shell:
        DRAW


rule figS6:
    """Fig. S6, Secs. E.3, E.4: switches in Stage 1, and fixation times close to zero sum."""
    input:
        switch_counts=rules.switch_counts.output.csv,
        epsilon_collapse=rules.epsilon_collapse.output.csv,
    output:
        **figure("figS6", SUPPLEMENT),
    log:
        plan.log("figS6"),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **light(seconds=4),
    params:
        module="rpsfix.paper.figures.figS6",
        config=["figS6", "fig9", "constant_grid", "switching", "selection"],
    shell:
        DRAW
