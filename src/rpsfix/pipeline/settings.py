"""The part of the config that the workflow itself needs, whatever it computes."""

import functools
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field

from rpsfix.inputs.files import read_yaml
from rpsfix.inputs.overlays import merged
from rpsfix.inputs.schema import File, Folder, Number, Section, parsed_by
from rpsfix.support.folders import project_root


def _one_or_more(key: str, given: object) -> object:
    return given if isinstance(given, list) else [given]


class Folders(Section):
    figures: Folder
    results: Folder
    studies: Folder


class Settings(Section):
    shard_minutes: Annotated[Number, Field(gt=0)]
    studies: Annotated[list[File], parsed_by(_one_or_more)]
    folders: Folders

    def values_of(self, keys: list[str]) -> dict[str, Any]:
        """The named part of the config. A key may reach into a section, as in "folders.results"."""
        whole, part = self.model_dump(), dict[str, Any]()
        for key in keys:
            section, _, name = key.partition(".")
            part[section] = part.get(section, {}) | {name: whole[section][name]} if name else whole[section]
        return part


def study_settings(config: Mapping[str, Any]) -> Settings:
    """Passes over the paper's keys, which studies do not read."""
    papers = config_with().keys() - Settings.model_fields.keys()
    return Settings.checked({key: value for key, value in config.items() if key not in papers})


def config_with(*overlays: Mapping[str, Any]) -> dict[str, Any]:
    """config/config.yaml with the overlays laid over it, not yet validated."""
    return functools.reduce(merged, overlays, read_yaml(project_root() / "config" / "config.yaml"))
