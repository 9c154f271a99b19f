# What happens before the first job. The plugin in src/snakemake_logger_plugin_rpsfix then tells of each.

from rpsfix.pipeline.narration import Narrator, Task, batch_words


def words_of(name, docstring, wildcards):
    """A rule's docstring begins with its name in words."""
    if name == "ensemble":
        return batch_words("simulating", plan.shards.batch(wildcards).points)
    if name == "solution":
        return batch_words("solving", plan.solutions.batch(wildcards).points)
    return STUDY_RULES[name].words if name in STUDY_RULES else (docstring or name).split(":")[0].split(",")[0]


def prepare_studies():
    with refusing_bad_input():
        for notice in prepare(plan, STUDY_RULES.values(), CORES, IS_DRY_RUN):
            print(notice, file=sys.stderr)


# These two have no `onstart`.
if IS_MAIN_PROCESS and (IS_DRY_RUN or IS_IMPORTED):
    prepare_studies()


onstart:
    prepare_studies()
    narrator = Narrator(tasks_to_run(words_of), cluster_slots() or CORES)
    logger.info(narrator.cost(on_a_cluster=bool(cluster_slots())), extra={"narrator": narrator})
