# One rule per figure; the code is in src/rpsfix/paper/figures/<rule>.py.

MODEL, CONSTANT, SWITCHING = "Sec. 2: The model", "Sec. 3: Constant K", "Sec. 4: Switching K"
NON_ZERO_SUM, APPENDICES, VERDICTS = "Sec. 5: Close to zero sum", "Supplement", "Verdicts"

# rule: (section of the report, the tables that it reads)
FIGURES = {
    "fig1": (MODEL, ["sample_paths"]),
    "fig2": (MODEL, ["sample_paths"]),
    "fig3": (CONSTANT, ["survival_probabilities", "absorption_probabilities"]),
    "fig4": (CONSTANT, ["fixation_probabilities"]),
    "fig5": (SWITCHING, ["size_distributions", "exact_sizes"]),
    "fig6": (SWITCHING, ["survival_probabilities", "absorption_probabilities"]),
    "fig7": (SWITCHING, ["fixation_probabilities", "nu_crossings"]),
    "fig8": (SWITCHING, ["rho_ratios"]),
    "fig9": (NON_ZERO_SUM, ["epsilon_collapse"]),
    "figS1": (
        APPENDICES,
        ["survival_probabilities", "absorption_probabilities", "mean_times", "exact_moran"],
    ),
    "figS2": (APPENDICES, ["exact_winners"]),
    "figS3": (APPENDICES, ["edge_compositions"]),
    "figS4": (APPENDICES, ["mean_times"]),
    "figS5": (APPENDICES, ["mean_times", "size_distributions"]),
    "figS6": (APPENDICES, ["switch_counts", "epsilon_collapse"]),
    "residuals": (VERDICTS, ["approximation_residuals"]),
}

for name, (section, tables) in FIGURES.items():
    step = plan.figure(name, tables)

    rule:
        name:
            name
        input:
            step.inputs,
        output:
            **reported(step, name, section),
        log:
            step.log,
        localrule: True
        conda:
            ENVIRONMENT
        params:
            job=step.job,
        shell:
            RUN_JOB
