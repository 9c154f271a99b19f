"""The SLURM plugin checks an account in a thread whose errors nobody sees, and then waits for ever.

So the same check is made here first, where it can fail aloud.
"""

import getpass
import re
import subprocess

from rpsfix.errors import InputError

_PATIENCE_SECONDS = 20
_REMEDY = "Leave slurm_account out, and name the account in the environment: export SBATCH_ACCOUNT=..."


def check_account(account: str) -> None:
    try:
        known = _words_of("sacctmgr", "-n", "-s", "list", "user", getpass.getuser(), "format=account%256")
        known = known or _words_of("sshare", "-U", "--format", "Account%256", "--noheader")
    except (OSError, subprocess.TimeoutExpired) as error:
        raise InputError("slurm_account", f"cannot be checked: {error}. {_REMEDY}") from None
    if known is None:
        raise InputError("slurm_account", f"cannot be checked, as sacctmgr and sshare both fail. {_REMEDY}")
    for name in re.findall(r"[^,\s]+", account):
        if known and name.lower() not in known:
            raise InputError("slurm_account", f"{name!r} is not among your accounts: {', '.join(known)}")


def _words_of(*command: str) -> list[str] | None:
    done = subprocess.run(command, capture_output=True, text=True, timeout=_PATIENCE_SECONDS, check=False)
    return None if done.returncode else sorted(set(done.stdout.lower().split()))
