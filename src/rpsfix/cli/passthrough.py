"""Checks the options that go on to Snakemake, whose own answer to a wrong one is pages of usage."""

import re
import subprocess
import sys
from collections.abc import Mapping, Sequence

import click

from rpsfix.errors import suggestion


def check_snakemake_options(first: object, options: Sequence[str], advice: Mapping[str, str]) -> None:
    """`first` is the command's argument. `advice` says where a value goes that is no option."""
    command = click.get_current_context().command
    words = [str(first), *options]
    starts_with_an_option = words[0].startswith("-")
    if not options and not starts_with_an_option:
        return
    theirs = _snakemake_options()
    for word, following in zip(words, [*words[1:], ""], strict=True):
        name, _, value = word.partition("=")
        key = name.removeprefix("--").replace("-", "_")
        if any(name in flags for flags in theirs) or not re.match(r"--?[A-Za-z]", name):
            continue
        if name.startswith("--") and key in advice:
            hint = advice[key].format(value or following or "...")
            raise click.UsageError(f"{name} is not an option of this command: {hint}")
        if theirs and not _abbreviates(name, theirs):
            ours = [flag for option in command.params for flag in option.opts if flag.startswith("--")]
            hint = suggestion(name, ours)
            raise click.UsageError(f"{name} is an option of neither this command nor Snakemake; {hint}")
    wanted = command.params[0].human_readable_name
    if starts_with_an_option:
        raise click.UsageError(f"{wanted} must come before Snakemake's options, such as {first}")
    if not options[0].startswith("-"):
        raise click.UsageError(f"only one {wanted} is taken, got {first} and {options[0]}")


def _abbreviates(name: str, known: list[list[str]]) -> bool:
    """Snakemake takes the start of a long option if only one fits, and short ones run together."""
    if name.startswith("--"):
        return sum(any(flag.startswith(name) for flag in flags) for flags in known) == 1
    return any(name[:2] in flags for flags in known)


def _snakemake_options() -> list[list[str]]:
    """The spellings of each option of the installed version and its plugins; none if it does not start."""
    usage = subprocess.run([sys.executable, "-m", "snakemake", "--help"], capture_output=True, text=True)
    headings = re.findall(r"^  (-.*?)(?:  |$)", usage.stdout, re.MULTILINE)
    return [re.findall(r"(?<![\w-])--?[A-Za-z][\w-]*", heading) for heading in headings]
