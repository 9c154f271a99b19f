# The validated config and its plan, and the words that the rules are written in.

import contextlib
import io
import os
import sys

from snakemake.cli import parse_args

from rpsfix.errors import InputError
from rpsfix.inputs.overlays import workflow_settings
from rpsfix.pipeline.interpreter import job_environment
from rpsfix.pipeline.plan import files
from rpsfix.pipeline.resources import expected, light
from rpsfix.pipeline.study_steps import study_rules
from rpsfix.support.folders import project_root

# The config beside this Snakefile counts, even if the package was installed from somewhere else.
ROOT = Path(str(workflow.current_basedir)).parent.parent
if not (ROOT / "config" / "config.yaml").exists():  # imported from a URL
    ROOT = project_root()


def profiles_that_set_config(arguments):
    """Snakemake does not tell a workflow its profiles, so its command line is parsed again."""
    if set(arguments) <= set(sys.argv) or "snakemake" not in Path(sys.argv[0]).parts[-2:]:
        return []
    with contextlib.redirect_stderr(io.StringIO()):
        sources = parse_args(None)[0].get_source_to_settings_dict()
    return [name.split("|", 1)[1] for name in sources if name.startswith("config_file|")]


def on_disk(path):
    """Where an output really is, if another workflow imports this one under a prefix."""
    return workflow.modifier.path_modifier.replace_prefix(path, "output")


@contextlib.contextmanager
def refusing_bad_input():
    try:
        yield
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)


with refusing_bad_input():
    arguments = workflow.config_settings.config_args
    sources = workflow.configfiles, arguments, config, profiles_that_set_config(arguments)
    settings, notices = workflow_settings(ROOT / "config" / "config.yaml", *sources)
    for notice in notices if workflow.is_main_process else []:
        print(notice, file=sys.stderr)
    plan = make_plan(settings, on_disk)
    STUDY_RULES = study_rules(plan)

# Snakemake takes --local-cores but does not apply it, so the light rules share a resource of that size.
if workflow.resource_settings.local_cores and "local_jobs" not in workflow.global_resources:
    workflow.register_resource("local_jobs", workflow.resource_settings.local_cores)

RULES_BEFORE_OURS = len(workflow.rules)  # those of a workflow that imports this one
ENVIRONMENT = str(ROOT / "envs" / "environment.yaml")
USES_CONDA = any(method.name == "CONDA" for method in workflow.deployment_settings.deployment_method)
# These are not params, or moving the environment would rerun every ensemble.
os.environ.update(job_environment(USES_CONDA))


def command(action):
    """Calls the rule's module through the function of that name in src/rpsfix/pipeline/job.py."""
    return (
        'printf %s {params.job:q} | PYTHONPATH="$RPSFIX_PATH" "$RPSFIX_PYTHON" -m rpsfix.pipeline.job'
        f" {action} {{params.module}} {{threads}} {{log:q}} {{input:q}} @ {{output:q}} > {{log:q}} 2>&1"
        " || {{ cat {log:q} >&2; exit 1; }}"
    )


SIMULATE, SOLVE, TABULATE, DRAW, WRITE = map(command, ("simulate", "solve", "tabulate", "draw", "write"))


# Inputs: sets of points, by their names in src/rpsfix/paper/point_sets.py


def point_sets(form, names):
    """Named inputs. A set that this config does not simulate has no files."""
    known = {points.name for points in plan.sets.values()}
    if unknown := set(names) - known:
        raise KeyError(f"src/rpsfix/paper/point_sets.py has no set {unknown}")
    return {key: plan.files_of(key) for key in (f"{name}_{form}" for name in names) if key in plan.sets}


def simulated(*names):
    return point_sets("simulated", names)


def solved(*names):
    return point_sets("solved", names)


def solved_curve(*names):
    """With further points between those of the config."""
    return point_sets("solved_curve", names)


def symbols_and_curve(*names):
    return simulated(*names) | solved_curve(*names)


def listed(*names):
    """Points without files, which the rule's module computes for itself."""
    return point_sets("listed", names)


# Outputs

GALLERY = []  # every file of every figure, for the rules `provenance` and `all`


def table(name):
    return reported(files(plan.config.folders.results, f"tables/{name}", "csv"), "table", "Tables")


def figure(name, section, kinds=("png", "pdf", "csv")):
    """Its caption is workflow/report/NAME.rst, and `section` is its place in the report."""
    outputs = files(plan.config.folders.figures, name, *kinds)
    GALLERY.extend(outputs.values())
    return reported(outputs, name, section)


def reported(outputs, caption, category):
    """The outputs, with those that a browser can show flagged for `snakemake --report`."""
    text, flagged = str(ROOT / "workflow" / "report" / f"{caption}.rst"), dict(outputs)
    shown = {"png": "figure", "html": "page", "csv": "table"}  # the report opens on the first, alphabetically
    for kind in outputs.keys() & shown.keys():
        labels = {"name": Path(outputs[kind]).stem, "file": shown[kind]}
        flagged[kind] = report(outputs[kind], caption=text, category=category, labels=labels)
    return flagged
