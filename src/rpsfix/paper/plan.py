"""The paper's plan."""

from collections.abc import Callable, Mapping
from typing import Any

from rpsfix.paper.config import Config
from rpsfix.paper.point_sets import point_sets
from rpsfix.pipeline.plan import Plan


def paper_plan(settings: Mapping[str, Any], on_disk: Callable[[str], str] = str) -> Plan:
    """Validates the config and every point that follows from it."""
    config = Config.checked(settings)
    plan = Plan(config, on_disk)
    plan.add(point_sets(config))
    return plan
