"""Questions to git about the project's own checkout."""

import subprocess

from rpsfix.support.folders import project_root


def git(*arguments: str) -> str | None:
    """The output of git in the project's checkout, or None where there is no such thing."""
    if not (project_root() / ".git").exists():
        return None
    try:
        done = subprocess.run(
            ["git", "--no-optional-locks", *arguments], cwd=project_root(), capture_output=True, check=True
        )
    except (OSError, subprocess.CalledProcessError):
        return None
    return done.stdout.decode()
