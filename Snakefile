# rpsfix: every figure of West & Mobilia (2020), from config/config.yaml.
#
# config -> ensembles -> quantity tables -> figures and claims

from snakemake.utils import min_version

min_version("9.20")


report: "workflow/report/overview.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/ensembles.smk"
include: "workflow/rules/quantities.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/claims.smk"
include: "workflow/rules/studies.smk"


rule all:
    """Every figure, the verdicts, and the record of what made them."""
    default_target: True
    input:
        PROVENANCE.inputs,
        rules.provenance.output,


rule studies:
    """The table and the plot of each study file in the config key `studies`."""
    input:
        STUDY_FILES,
