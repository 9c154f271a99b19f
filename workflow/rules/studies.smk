# A table and a plot for each study file. Their ensembles come from the same rule as the paper's.

STUDY_FILES = []

for step in plan.study_steps():
    STUDY_FILES += step.files

    rule:
        name:
            step.name
        input:
            step.inputs,
        output:
            **reported(step, "study", "Studies"),
        log:
            step.log,
        localrule: True
        conda:
            ENVIRONMENT
        params:
            job=step.job,
        shell:
            RUN_JOB
