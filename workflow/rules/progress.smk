# What a person sees: the cost first, then a line for each job. -n, -p and --verbose give Snakemake's own account.

import logging

from rpsfix.pipeline.accounts import check_account
from rpsfix.pipeline.narration import Narrator, Task, batch_words

NARRATOR = Narrator()
SHOWN = workflow.output_settings
IS_NARRATED = not (SHOWN.dryrun or SHOWN.printshellcmds or SHOWN.verbose or SHOWN.quiet)
if IS_NARRATED and workflow.is_main_process and workflow.modifier.is_main_snakefile():
    for handler in logger.handlers:
        if type(handler) is not logging.FileHandler and isinstance(handler, logging.StreamHandler):
            handler.addFilter(NARRATOR)


def words_of(job):
    """A rule's docstring begins with its name in words."""
    if job.rule.name == "ensemble":
        return batch_words("simulating", plan.shards.points(job.wildcards))
    if job.rule.name == "solution":
        return batch_words("solving", plan.solutions.points(job.wildcards))
    studies = {study.name: study.words for study in STUDY_RULES}
    return studies.get(job.rule.name) or (job.rule.docstring or job.rule.name).split(":")[0].split(",")[0]


def before_the_first_job():
    jobs = [job for job in workflow.dag.needrun_jobs() if not job.is_norun]
    if workflow.executor_plugin.name == "slurm":
        with refusing_bad_input():
            for account in {job.resources.get("slurm_account") for job in jobs if not job.is_local} - {None}:
                check_account(str(account))
    tasks = {job.jobid: Task(words_of(job), job.resources.get("expected_seconds", 1)) for job in jobs}
    cost = NARRATOR.start(tasks, workflow.cores if workflow.local_exec else None)
    if not SHOWN.quiet:
        print(cost, file=sys.stderr)


onstart:
    before_the_first_job()
