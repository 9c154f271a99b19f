"""The verdicts as JSON, Markdown and HTML."""

import html
import json
import math
from collections import Counter
from pathlib import Path
from typing import Any

from rpsfix.atomic import write_text
from rpsfix.claims import constant, relatives, switching
from rpsfix.claims.criteria import CRITERIA, GRADES, INCONCLUSIVE, Check, Claim, possible_grades, verdict_of
from rpsfix.claims.evidence import Tables
from rpsfix.quantities.table import SIMULATION, select

_METHOD = (
    "Each claim has one or more checks, and takes the worst of their verdicts. "
    "A check may cover many points; the one "
    "furthest from the claim is shown, with its 95% interval if it is "
    "simulated. A value counts as inside a band "
    "when its whole interval is, and as outside when an interval widened for the number of points "
    "(0.1% false alarms per check) is. Anything else is inconclusive at this ensemble size. The Moran model "
    "stands in where the birth-death model is too large to solve; claim 24 measures the difference."
)
_STYLE = (
    "body{font:15px/1.45 system-ui,sans-serif;max-width:62em;margin:2em auto;padding:0 1em}"
    "table{border-collapse:collapse;width:100%}td,th{border-bottom:1px solid "
    "#ddd;padding:.3em .6em;text-align:left}"
)

Block = tuple[str, Any]  # ("h1" | "h2" | "h3" | "p", text) or ("table", rows)


def judge(tables: Tables) -> list[dict[str, Any]]:
    claims = [
        one
        for part in (constant, switching, relatives)
        for one in vars(part).values()
        if isinstance(one, Claim)
    ]
    judged = []
    for claim in claims:
        checks = list(claim.checks(tables))
        wording = {key: getattr(claim, key) for key in ("number", "where", "statement", "paper")}
        judged.append(wording | _outcome(checks) | {"checks": [_described(check) for check in checks]})
    return judged


def _outcome(checks: list[Check]) -> dict[str, Any]:
    return {"verdict": verdict_of(checks), "possible": possible_grades(checks)}


def write_pages(tables: Tables, json_path: Path, markdown_path: Path, html_path: Path) -> None:
    claims = judge(tables)
    counts = Counter(claim["verdict"] for claim in claims)
    tally = {verdict: counts[verdict] for verdict in (*GRADES, INCONCLUSIVE)}
    runs = int(select(tables["fixation_probabilities"], set="grid", method=SIMULATION).runs.max())
    write_text(
        json_path,
        json.dumps({"runs": runs, "tally": tally, "claims": claims}, indent=1, ensure_ascii=False) + "\n",
    )
    blocks = _blocks(claims, tally, runs)
    write_text(markdown_path, "\n\n".join(map(_markdown, blocks)) + "\n")
    head = f'<!DOCTYPE html>\n<meta charset="utf-8"><title>Verdicts</title><style>{_STYLE}</style>\n'
    write_text(html_path, head + "\n".join(map(_html, blocks)) + "\n")


def _described(check: Check) -> dict[str, Any]:
    worst = check.worst_value()
    numbers = [getattr(worst.found, part) if worst else math.nan for part in ("value", "low", "high")]
    value, low, high = (float(f"{number:.5g}") if math.isfinite(number) else None for number in numbers)
    return {
        "what": check.what,
        "evidence": check.evidence,
        "points": len(check.values),
        "ours": {"value": value, "low": low, "high": high, "at": worst.where if worst else None},
        "criterion": f"{check.criterion.name}: {check.criterion.rule}",
        **_outcome([check]),
    }


def _ours(check: dict[str, Any]) -> str:
    value, low, high = (check["ours"][part] for part in ("value", "low", "high"))
    if value is None:
        return "not available"
    ends = ", ".join("open" if end is None else f"{end:.3g}" for end in (low, high))
    return f"{value:.3g}" if low == high == value else f"{value:.3g} [{ends}]"


def _verdict(outcome: dict[str, Any]) -> str:
    narrowed = outcome["verdict"] == INCONCLUSIVE and len(outcome["possible"]) == 2
    return f"{INCONCLUSIVE} ({' or '.join(outcome['possible'])})" if narrowed else str(outcome["verdict"])


def _deciding(claim: dict[str, Any]) -> str:
    """The checks that keep a claim from being reproduced."""
    checks = [check for check in claim["checks"] if check["verdict"] == claim["verdict"] != GRADES[0]]
    return "; ".join(f"{check['what']}: {_ours(check)}" for check in checks)


def _blocks(claims: list[dict[str, Any]], tally: dict[str, int], runs: int) -> list[Block]:
    summary = ", ".join(f"{count} {verdict}" for verdict, count in tally.items())
    overview = [
        [claim["number"], claim["where"], claim["statement"], _verdict(claim), _deciding(claim)]
        for claim in claims
    ]
    blocks: list[Block] = [
        ("h1", "Verdicts on the paper's claims"),
        (
            "p",
            f"{len(claims)} claims at {runs:,} runs a point: {summary}. The "
            "rule 'claims' computes this page. "
            "It speaks of the paper only if the config holds the paper's parameters.",
        ),
        ("table", [["#", "Where", "Claim", "Verdict", "By how much"], *overview]),
        ("h2", "Criteria"),
        ("p", _METHOD),
        (
            "table",
            [
                ["Criterion", "For the wording", "Reproduced if"],
                *([one.name, one.wording, one.rule] for one in CRITERIA),
            ],
        ),
        ("h2", "Checks"),
    ]
    for claim in claims:
        rows = [
            [
                check["what"],
                check["evidence"],
                check["points"],
                _ours(check),
                check["ours"]["at"] or "",
                check["criterion"].split(":")[0],
                _verdict(check),
            ]
            for check in claim["checks"]
        ]
        blocks += [
            ("h3", f"{claim['number']}. {claim['where']}: {claim['verdict']}"),
            ("p", f"{claim['statement']} Paper: {claim['paper']}."),
            ("table", [["Check", "Evidence", "Points", "Ours", "At", "Criterion", "Verdict"], *rows]),
        ]
    return blocks


def _markdown(block: Block) -> str:
    def escaped(text: object) -> str:
        return "".join("\\" + letter if letter in "<*_|" else letter for letter in str(text))

    kind, content = block
    if kind == "table":
        header, *rows = ("| " + " | ".join(map(escaped, row)) + " |" for row in content)
        return "\n".join([header, "|---" * len(content[0]) + "|", *rows])
    return escaped(content) if kind == "p" else "#" * int(kind[1]) + " " + escaped(content)


def _html(block: Block) -> str:
    def tag(name: str, text: object) -> str:
        return f"<{name}>{html.escape(str(text))}</{name}>"

    kind, content = block
    if kind != "table":
        return tag(kind, content)
    rows = ("".join(tag("td" if index else "th", cell) for cell in row) for index, row in enumerate(content))
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"
