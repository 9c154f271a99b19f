"""Whether to send someone whose problem was not solved to the simulator."""

from rpsfix.errors import InputError
from rpsfix.exact.spectral.reach import TooSlow
from rpsfix.model.parameters import Parameters
from rpsfix.simulation.cost import ensemble_seconds

_RUNS, _HOUR = 1000, 3600


def with_advice(failure: InputError, parameters: Parameters) -> InputError:
    """The same failure, which names the simulator only if that would give a rough answer within hours."""
    if isinstance(failure, TooSlow) or failure.key == "tolerance":
        return InputError(failure.key, failure.cause)
    seconds = ensemble_seconds(parameters, _RUNS)
    if seconds > 10 * _HOUR:
        return InputError(failure.key, f"{failure.cause}. Simulating it would take too long as well")
    duration = "seconds" if seconds < 60 else "minutes" if seconds < _HOUR else "hours"
    return InputError(
        failure.key, f"{failure.cause}. `rpsfix simulate` would take {duration} for {_RUNS} runs"
    )
