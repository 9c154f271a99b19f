"""Results as text for a terminal."""

from collections.abc import Iterator

from rpsfix.model.parameters import Parameters
from rpsfix.model.population import possible_starts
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
_UNRESOLVED = "unresolved"
_UNITS = (("years", 3.156e7), ("days", 86400), ("hours", 3600), ("minutes", 60))


def simulation_text(result: SimulationResult) -> str:
    lines = []
    columns = (_rows(part, result.parameters) for part in (result, result.low, result.high))
    for (label, name, _, value), (*_, low), (*_, high) in zip(*columns, strict=True):
        interval = "" if low is None or high is None else f"[{_digits(low, 4)}, {_digits(high, 4)}]"
        lines.append((label, _never(name) if value is None else _digits(value, 4), interval))
    work = f"{result.runs:,} runs, seed {result.seed}: {result.events:.3g} events in {result.seconds:.2g} s"
    return _table(result.parameters, "95% interval", lines) + "\n\n" + work


def exact_text(result: ExactResult) -> str:
    lines = [
        (label, _solved_value(result, name, index, value), "")
        for label, name, index, value in _rows(result, result.parameters)
    ]
    notes = [f"exact, {result.method} method: estimated error {result.error:.1e}, in {result.seconds:.2g} s"]
    if result.method == "lattice":
        notes.append(f"{result.states:,} interior states, residual {result.residual:.1e}")
        if result.cutoff is not None:
            notes[-1] += f", weight {result.cutoff_weight:.1e} at the cut-off N = {result.cutoff}"
    if any(text == _UNRESOLVED for _, text, _ in lines):
        notes.append(f"{_UNRESOLVED}: the solver cannot tell the probability of its condition from 0")
    return "\n".join([_table(result.parameters, "", lines), "", *notes])


def duration_text(seconds: float) -> str:
    for unit, length in _UNITS:
        if seconds >= 2 * length:
            return f"{seconds / length:.3g} {unit}"
    return f"{max(seconds, 1):.0f} s"


def _rows(values: Observables, parameters: Parameters) -> Iterator[tuple[str, str, int, Maybe]]:
    """The label, name, index and value of each quantity that means something in this model."""
    two_species = parameters.species_count == 2
    labels = _LABELS | _TWO_SPECIES_LABELS if two_species else _LABELS
    hidden: set[tuple[str, int | None]] = set()
    if two_species:
        hidden |= {("T1", None), ("T2", None), ("switches", 1)}
    if parameters.nu == 0 and parameters.period is None:
        hidden |= {("switches", 1), ("switches", 2)}
    given_winner = {("TF_given_winner", i): time for i, time in enumerate(values.TF_given_winner, start=1)}
    for (name, index), value in (*values.entries().items(), *given_winner.items()):
        if (name, index) not in hidden:
            yield labels[name].format(index=index, edge=_EDGES[(index or 1) - 1]), name, index or 0, value
    if values.tail is not None:
        for name in ("TF",) if two_species else ("T1", "TF"):
            for time, value in zip(values.tail.times, getattr(values.tail, name), strict=True):
                yield f"P({name} > {time:.10g})", "tail", 0, value


def _solved_value(result: ExactResult, name: str, index: int, value: Maybe) -> str:
    needed = [index - 1] if name in ("fixation", "TF_given_winner") else [index - 1, index % 3]
    possible = any(all(start[i] for i in needed) for start in possible_starts(result.parameters))
    if value is None:
        return _UNRESOLVED if possible else _never(name)
    # The spectral method's error is absolute, so a smaller probability has no digits to show.
    if result.method == "spectral" and name in ("survival", "fixation") and possible and value < result.error:
        return f"0 ± {2 * result.error:.1e}"
    return _digits(value, 8)


def _never(name: str) -> str:
    return "never won" if name == "TF_given_winner" else "not reached"


def _table(parameters: Parameters, heading: str, lines: list[tuple[str, str, str]]) -> str:
    rows = [("quantity", "value", heading), *lines]
    table = (f"{label:<32}{value:>14}   {note}".rstrip() for label, value, note in rows)
    return "\n".join([_parameters_text(parameters), "", *table])


def _digits(value: float, digits: int) -> str:
    return f"{value:.0f}" if 10 ** (digits - 1) <= value < 1e14 else f"{value:#.{digits}g}"


def _parameters_text(parameters: Parameters) -> str:
    def text(value: object) -> str:
        return "(" + ", ".join(map(text, value)) + ")" if isinstance(value, tuple) else f"{value:.7g}"

    given = {key: value for key, value in parameters.as_dict().items() if value and key != "model"}
    return f"{parameters.model} model: " + ", ".join(f"{key} = {text(value)}" for key, value in given.items())
