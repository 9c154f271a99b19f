"""`snakemake --logger rpsfix`, which profiles/default selects: a line for each job, and a failed job's log.

Snakemake imports every plugin whatever the workflow, so this one imports nothing of rpsfix. The workflow
sends it a `Narrator` (rpsfix/pipeline/narration.py) with the first line of the run.
"""

import logging
import sys
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase

# What tells a person nothing here. Snakemake's own log file keeps it.
_ROUTINE = (
    "Activating conda environment",
    "Assuming unrestricted",
    "Building DAG",
    "Conda environments: ",
    "Select jobs",
    "Using shell",
)


class LogHandler(LogHandlerBase):
    writes_to_file = has_formatter = needs_rulegraph = False
    has_filter = True  # so that errors show under --quiet too
    narrator: Any = None

    @property
    def writes_to_stream(self) -> bool:
        """If not, Snakemake gives its own account."""
        asked = self.common_settings
        return not (asked.dryrun or asked.printshellcmds or asked.verbose or asked.debug_dag)

    def emit(self, record: logging.LogRecord) -> None:
        text = self._text(record) if self.writes_to_stream else ""
        if text and (record.levelno > logging.INFO or self.common_settings.quiet is None):
            print(text, file=sys.stderr, flush=True)

    def _text(self, record: logging.LogRecord) -> str:
        fields, event = vars(record), getattr(record, "event", None)
        self.narrator = fields.get("narrator", self.narrator)
        if self.narrator and event == "job_info":
            return self.narrator.started(fields["jobid"])
        if self.narrator and event == "job_finished":
            self.narrator.finished(fields["job_id"])
        if self.narrator and event == "job_error":
            # Snakemake tells of each failure again at the end.
            headline = self.narrator.failed(fields["jobid"])
            logs = fields["log"] if self.common_settings.show_failed_logs else []
            lines = headline, fields["rule_msg"], *map(_end, logs)
            return headline and "\n".join(filter(None, lines))
        if record.levelno > logging.INFO:
            repeats_the_command = str(record.msg).startswith("RuleException:\nCalledProcess")
            return "" if self.narrator and repeats_the_command else self.format(record)
        return "" if event or str(record.msg).startswith(_ROUTINE) else self.format(record)


def _end(log: str) -> str:
    try:
        lines = Path(log).read_text(errors="replace").splitlines()[-40:]
    except OSError:
        return ""
    return "\n".join([f"From {Path(log).absolute()}:", *lines])
