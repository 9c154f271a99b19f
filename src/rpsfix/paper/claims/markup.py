"""One document of headings, paragraphs and tables, as Markdown or as HTML."""

import html
from typing import Any

Block = tuple[str, Any]  # ("h1" | "h2" | "h3" | "p", text) or ("table", rows)

_STYLE = (
    "body{font:15px/1.45 system-ui,sans-serif;max-width:62em;margin:2em auto;padding:0 1em}"
    "table{border-collapse:collapse;width:100%}"
    "td,th{border-bottom:1px solid #ddd;padding:.3em .6em;text-align:left}"
)


def markdown_page(blocks: list[Block]) -> str:
    return "\n\n".join(map(_markdown, blocks)) + "\n"


def html_page(title: str, blocks: list[Block]) -> str:
    head = f'<meta charset="utf-8"><title>{html.escape(title)}</title><style>{_STYLE}</style>'
    return "\n".join(["<!DOCTYPE html>", head, *map(_html, blocks)]) + "\n"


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
