"""Results as text for a terminal."""

from rpsfix.model.parameters import Parameters
from rpsfix.results.types import ExactResult, Maybe, SimulationResult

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
}


def simulation_text(result: SimulationResult) -> str:
    low, high = result.low.entries(), result.high.entries()
    intervals = {
        key: f"[{_digits(low[key], 4)}, {_digits(high[key], 4)}]" for key in low if low[key] is not None
    }
    work = f"{result.runs:,} runs, seed {result.seed}: {result.events:.3g} events in {result.seconds:.2g} s"
    return _table(result, 4, "95% interval", intervals) + "\n\n" + work


def exact_text(result: ExactResult) -> str:
    work = f"exact: {result.states:,} interior states, residual {result.residual:.1e}"
    if result.cutoff is not None:
        work += f", weight {result.cutoff_weight:.1e} at the cut-off N = {result.cutoff}"
    return _table(result, 8, "", {}) + "\n\n" + work


def duration_text(seconds: float) -> str:
    for unit, length in (("years", 3.156e7), ("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.3g} {unit}"
    return f"{max(seconds, 1):.0f} s"


def _table(
    result: SimulationResult | ExactResult,
    digits: int,
    heading: str,
    notes: dict[tuple[str, int | None], str],
) -> str:
    lines = [_parameters_text(result.parameters), "", f"{'quantity':<32}{'value':>14}   {heading}"]
    switching = result.parameters.nu > 0 or result.parameters.period is not None
    for (name, index), value in result.entries().items():
        if name != "switches" or switching:
            label = _LABELS[name].format(index=index, edge=_EDGES[(index or 1) - 1])
            lines.append(f"{label:<32}{_digits(value, digits):>14}   {notes.get((name, index), '')}")
    return "\n".join(line.rstrip() for line in lines)


def _digits(value: Maybe, digits: int) -> str:
    if value is None:
        return "not reached"
    return f"{value:#.{digits}g}" if value < 10 ** (digits - 1) else f"{value:.0f}"


def _parameters_text(parameters: Parameters) -> str:
    def text(value: object) -> str:
        return "(" + ", ".join(map(text, value)) + ")" if isinstance(value, tuple) else f"{value:.7g}"

    given = {key: value for key, value in parameters.as_dict().items() if value and key != "model"}
    return f"{parameters.model} model: " + ", ".join(f"{key} = {text(value)}" for key, value in given.items())
