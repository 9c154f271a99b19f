"""Results as text for a terminal, and as a table for a notebook."""

import html
from collections.abc import Iterator

from rpsfix.model.parameters import Parameters
from rpsfix.model.process import process_of
from rpsfix.results.types import ExactResult, Maybe, Observables, SimulationResult

_EDGES = ("(1,2)", "(2,3)", "(3,1)")
_LABELS = {
    "survival": "survival, edge {edge}",
    "absorption": "absorption, species {index} on {edge}",
    "fixation": "fixation, species {index}",
    "mu": "mu, species {index} on {edge}",
    "T1": "T1, Stage 1",
    "T2": "T2, Stage 2",
    "TF": "TF, both stages",
    "switches": "switches, Stage {index}",
    "TF_given_winner": "TF, given that species {index} wins",
}
# Two species have no edges, and one stage.
_TWO_SPECIES_LABELS = {"TF": "TF, time to fixation", "switches": "switches"}
_UNCONDITIONAL = ("T1", "T2", "TF", "switches", "tail")
_UNRESOLVED = "unresolved"
_TAIL_ERROR = 2e-5  # in polynomials, whatever the tolerance, unless they stop at `until`
_UNITS = (("years", 3.156e7), ("days", 86400), ("hours", 3600), ("minutes", 60))


Rows = list[tuple[str, str, str]]  # the first holds the headings


def result_text(result: SimulationResult | ExactResult) -> str:
    title, rows, notes = _report(result)
    width = max(32, *(len(label) + 1 for label, _, _ in rows))
    table = (f"{label:<{width}}{value:>14}   {interval}".rstrip() for label, value, interval in rows)
    return "\n".join([title, "", *table, "", *notes])


def notebook_display(result: SimulationResult | ExactResult) -> dict[str, str]:
    """For `_repr_mimebundle_`."""
    title, rows, notes = _report(result)

    def element(tag: str, text: str, side: str = "left") -> str:
        return f'<{tag} style="text-align: {side}">{html.escape(text)}</{tag}>'

    def line(tag: str, row: tuple[str, ...]) -> str:
        sides = ("left", "right", "left")[: 3 if rows[0][2] else 2]
        return f"<tr>{''.join(element(tag, *cell) for cell in zip(row, sides, strict=False))}</tr>"

    body = "".join(line("td", row) for row in rows[1:])
    table = f"<table><thead>{line('th', rows[0])}</thead><tbody>{body}</tbody></table>"
    page = element("p", title) + table + "".join(element("p", note) for note in notes)
    return {"text/plain": result_text(result), "text/html": page}


def _report(result: SimulationResult | ExactResult) -> tuple[str, Rows, list[str]]:
    """The title, the table and the notes."""
    found = _simulation(result) if isinstance(result, SimulationResult) else _solution(result)
    return _parameters_text(result.parameters), *found


def _simulation(result: SimulationResult) -> tuple[Rows, list[str]]:
    rows = [("quantity", "value", "95% interval")]
    columns = (_rows(part, result.parameters) for part in (result, result.low, result.high))
    for (label, name, _, value), (*_, low), (*_, high) in zip(*columns, strict=True):
        interval = "" if low is None or high is None else f"[{_digits(low, 4)}, {_digits(high, 4)}]"
        rows.append((label, _never(name) if value is None else _digits(value, 4), interval))
    work = f"{result.runs:,} runs, seed {result.seed}: {result.events:.3g} events in {result.seconds:.2g} s"
    return rows, [work]


def _solution(result: ExactResult) -> tuple[Rows, list[str]]:
    rows = [("quantity", "value", "")] + [
        (label, _solved_value(result, name, index, value), "")
        for label, name, index, value in _rows(result, result.parameters)
    ]
    notes = [f"exact, {result.method} method: estimated error {result.error:.1e}, in {result.seconds:.2g} s"]
    if result.method == "lattice":
        notes.append(f"{result.states:,} interior states, residual {result.residual:.1e}")
        if result.cutoff is not None:
            notes[-1] += f", weight {result.cutoff_weight:.1e} at the cut-off N = {result.cutoff}"
    if any(text == _UNRESOLVED for _, text, _ in rows):
        notes.append(f"{_UNRESOLVED}: too rare, or too slow, for this solver to give it at this tolerance")
    return rows, notes


def duration_text(seconds: float) -> str:
    for unit, length in _UNITS:
        if seconds >= 2 * length:
            return f"{seconds / length:.3g} {unit}"
    return f"{max(seconds, 1):.0f} s"


def _rows(values: Observables, parameters: Parameters) -> Iterator[tuple[str, str, int, Maybe]]:
    """The label, name, index and value of each quantity that means something in this model."""
    two_species = parameters.species_count == 2
    labels = _LABELS | _TWO_SPECIES_LABELS if two_species else _LABELS
    hidden = {("T1", None), ("T2", None), ("switches", 1)} if two_species else set()
    environment = process_of(parameters).environment
    if not any(environment.leaving_rates) and environment.phase_lengths is None:
        hidden |= {("switches", 1), ("switches", 2)}
    given_winner = {("TF_given_winner", i): time for i, time in enumerate(values.TF_given_winner, start=1)}
    for (name, index), value in (*values.entries().items(), *given_winner.items()):
        if (name, index) not in hidden and parameters.until is None:
            yield labels[name].format(index=index, edge=_EDGES[(index or 1) - 1]), name, index or 0, value
    if values.tail is not None:
        for name in ("TF",) if two_species else ("T1", "TF"):
            for time, value in zip(values.tail.times, getattr(values.tail, name), strict=True):
                yield f"P({name} > {time:.10g})", "tail", 0, value
        for index, chances in enumerate(values.tail.won, start=1):
            for time, value in zip(values.tail.times, chances, strict=True):
                yield f"P(species {index} has won by {time:.10g})", "tail", 0, value


def _solved_value(result: ExactResult, name: str, index: int, value: Maybe) -> str:
    needed = [index - 1] if name in ("fixation", "TF_given_winner") else [index - 1, index % 3]
    starts = process_of(result.parameters).starts
    possible = name in _UNCONDITIONAL or any(all(start.counts[i] for i in needed) for start in starts)
    if value is None:
        return _UNRESOLVED if possible else _never(name)
    # The error of polynomials is absolute, so a smaller probability has no digits to show.
    if result.method != "lattice" and name in ("survival", "fixation") and possible and value < result.error:
        return f"0 ± {2 * result.error:.1e}"
    if name == "tail":
        if result.method != "lattice" and result.parameters.until is None:
            return f"{value:.5f}" if value >= _TAIL_ERROR else f"0 ± {_TAIL_ERROR:.0e}"
        return _digits(value, 8) if value >= result.error else f"0 ± {2 * result.error:.1e}"
    return _digits(value, 8)


def _never(name: str) -> str:
    return "never won" if name == "TF_given_winner" else "not reached"


def _digits(value: float, digits: int) -> str:
    return f"{value:.0f}" if 10 ** (digits - 1) <= value < 1e14 else f"{value:#.{digits}g}"


def _parameters_text(parameters: Parameters) -> str:
    def text(value: object) -> str:
        if isinstance(value, dict):
            return "{" + ", ".join(f"{name}: {text(inner)}" for name, inner in value.items()) + "}"
        if isinstance(value, tuple):
            return "(" + ", ".join(map(text, value)) + ")"
        if isinstance(value, bool):
            return str(value).lower()
        return value if isinstance(value, str) else f"{value:.7g}"

    given = {key: value for key, value in parameters.as_dict().items() if key != "model"}
    keys = [key for key, value in given.items() if value or key in ("self_play", "until")]
    return f"{parameters.model} model: " + ", ".join(f"{key} = {text(given[key])}" for key in keys)
