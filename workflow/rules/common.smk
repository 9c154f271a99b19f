# The validated config, the plan that follows from it, and the command that runs a job.

import os
import sys

from rpsfix.errors import InputError
from rpsfix.support.folders import PACKAGE, project_root
from rpsfix.inputs.files import read_yaml
from rpsfix.paper.config import load_config
from rpsfix.pipeline.plan import Plan

# The config beside this Snakefile counts, even if the package was installed from somewhere else.
ROOT = Path(str(workflow.current_basedir)).parent.parent
if not (ROOT / "config" / "config.yaml").exists():  # imported from a URL
    ROOT = project_root()

try:
    # Snakemake has merged these into `config`, but it lets a duplicate key pass.
    for path in workflow.overwrite_configfiles if workflow.modifier.parent_modifier is None else []:
        read_yaml(path)
    plan = Plan(load_config(config, root=ROOT))
except InputError as error:
    print(f"Error: {error}", file=sys.stderr)
    sys.exit(2)

ENVIRONMENT = str(ROOT / "envs" / "environment.yaml")

# The interpreter is not a param, or moving the environment would rerun every ensemble.
os.environ.update(RPSFIX_PYTHON=sys.executable)
if any(method.name == "CONDA" for method in workflow.deployment_settings.deployment_method):
    os.environ.update(RPSFIX_PYTHON="python", PYTHONPATH=str(PACKAGE.parent))

RUN_JOB = (
    'printf %s {params.job:q} | "$RPSFIX_PYTHON" -m rpsfix.pipeline.job {threads} {input:q} @ {output:q}'
    " 2>&1 | tee {log:q}"
)


def reported(step, caption, category):
    """The outputs of a step, with those that a browser can show flagged for `snakemake --report`."""
    outputs = step.outputs | {"stamp": step.stamp}
    text = str(ROOT / "workflow" / "report" / f"{caption}.rst")
    shown = {"png": "figure", "html": "page", "csv": "table"}  # the report opens on the first, alphabetically
    for kind in outputs.keys() & shown.keys():
        labels = {"name": Path(outputs[kind]).stem, "file": shown[kind]}
        outputs[kind] = report(outputs[kind], caption=text, category=category, labels=labels)
    return outputs
