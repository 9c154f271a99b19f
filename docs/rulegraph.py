"""`make rulegraph`: Snakemake's rule graph, cut down to be legible, written into architecture.md."""

import re
import sys
from pathlib import Path

# They follow every figure, and would only add lines.
_LEFT_OUT = {"all", "provenance"}


def mermaid_of(dot: str) -> str:
    """One line for each rule, with the rules that it reads."""
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', dot))
    reads: dict[str, list[str]] = {}
    for source, target in re.findall(r"(\d+) -> (\d+)", dot):
        reads.setdefault(names[target], []).append(names[source])
    lines = [f"  {' & '.join(sorted(reads[name]))} --> {name}" for name in sorted(reads.keys() - _LEFT_OUT)]
    return "\n".join(["```mermaid", "flowchart LR", *lines, "```"])


if __name__ == "__main__":
    page, graph = Path(__file__).with_name("architecture.md"), mermaid_of(sys.stdin.read())
    page.write_text(re.sub(r"```mermaid.*?```", graph, page.read_text(), flags=re.DOTALL))
