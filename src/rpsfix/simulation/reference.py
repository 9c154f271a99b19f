"""Gillespie's direct method, one run at a time and as plain as it can be.

This is the readable twin of the vectorised kernels. It also draws the sample paths.
"""

import math
from typing import NamedTuple

import numpy as np

from rpsfix.model.game import Rules, reaction_rates
from rpsfix.model.own_rates import ROUNDING
from rpsfix.model.parameters import Parameters
from rpsfix.model.process import Process, process_of
from rpsfix.model.program import OPERATIONS
from rpsfix.model.records import note_arrivals, record_type
from rpsfix.simulation.compiler import by_class, compiled, inlined
from rpsfix.simulation.interrupts import ctrl_c_deferred
from rpsfix.simulation.seeds import initial_states, seed_words
from rpsfix.simulation.watch import Watch

inlined(reaction_rates)

_EVENTS_PER_CALL = 500_000  # then Python looks for Ctrl-C
_REACTIONS = 6  # each further channel is a switch to one state of the environment
_RUN_STATE = np.dtype(
    [
        ("counts", "i8", 3),
        ("environment", "i8"),
        ("time", "f8"),
        ("hazard", "f8"),  # the next event comes when the total rate has added up to this
        ("phase_left", "f8"),
        ("events", "i8"),
        ("switches", "i8"),
    ]
)


class _Linear(NamedTuple):
    rules: Rules
    capacities: np.ndarray

    def _rates(self, counts: np.ndarray, state: int) -> tuple[float, ...]:
        return reaction_rates(self.rules, counts[0], counts[1], counts[2], self.capacities[state])


class _Own(NamedTuple):
    """A program, worked through step by step."""

    places: np.ndarray  # a row for each state of the environment, with its values filled in
    steps: np.ndarray
    outputs: np.ndarray
    fixed_size: bool

    def _rates(self, counts: np.ndarray, state: int) -> tuple[float, ...]:
        places, first = self.places[state], self.places.shape[1] - len(self.steps)
        places[0], places[1], places[2] = counts[0], counts[1], counts[2]
        for index in range(len(self.steps)):
            a, b = places[self.steps[index, 1]], places[self.steps[index, 2]]
            places[first + index] = _operate(self.steps[index, 0], a, b)
        (n1, n2, n3), k = counts, self.outputs
        N = n1 + n2 + n3
        m1, m2, m3 = (
            (n1 * n2 / N, n2 * n3 / N, n3 * n1 / N) if self.fixed_size else (n1 * 1.0, n2 * 1.0, n3 * 1.0)
        )
        forth = m1 * _valid(places[k[0]]), m2 * _valid(places[k[1]]), m3 * _valid(places[k[2]])
        return *forth, m1 * _valid(places[k[3]]), m2 * _valid(places[k[4]]), m3 * _valid(places[k[5]])


@inlined
def _valid(rate: float) -> float:
    return max(rate, 0.0) if rate >= -ROUNDING else math.nan


_CODES = {operation: code for code, operation in enumerate(OPERATIONS)}
_ADD, _SUBTRACT, _MULTIPLY, _DIVIDE, _POWER, _EXP, _LOG, _SQRT, _ABS, _MIN, _MAX, _LESS, _IF_ANY = (
    _CODES.values()
)


@inlined
def _operate(code: int, a: float, b: float) -> float:
    """The twin of `OPERATIONS` for single numbers."""
    if code <= _DIVIDE:
        return (
            a + b if code == _ADD else a - b if code == _SUBTRACT else a * b if code == _MULTIPLY else a / b
        )
    if code <= _LOG:
        return a**b if code == _POWER else math.exp(a) if code == _EXP else math.log(a)
    if code <= _ABS:
        return math.sqrt(a) if code == _SQRT else abs(a)
    if code == _IF_ANY:
        return b if a > 0 else 0.0
    if math.isnan(a) or math.isnan(b):
        return math.nan
    return min(a, b) if code == _MIN else max(a, b) if code == _MAX else 1.0 * (a < b)


def _reactions_of(process: Process) -> _Linear | _Own:
    if process.game:
        return _Linear(process.game.rules(process.fixed_size), np.array(process.environment.capacities))
    assert process.own
    program = process.own.program
    places = [
        [0, 0, 0, *program.values_in(state), *[0] * len(program.steps)]
        for state in range(len(process.environment))
    ]
    steps = [(_CODES[operation], a, b) for operation, a, b in program.steps]
    return _Own(np.array(places, float), np.array(steps), np.array(program.outputs), process.fixed_size)


@by_class
def _rates(reactions: _Linear | _Own, counts: np.ndarray, state: int) -> tuple[float, ...]:
    return reactions._rates(counts, state)


def _advance(
    reactions: _Linear | _Own,
    changes: np.ndarray,
    transitions: np.ndarray,
    longest_stays: np.ndarray,
    states: np.ndarray,
    generator: np.random.Generator,
    until: float,
) -> bool:
    """Jump until a species dies out, or return False if the next jump comes after `until`.

    It also returns after many events, and at once where no jump can be made.
    """
    run = states[0]
    counts = run["counts"]
    rates = np.empty(_REACTIONS + len(transitions))
    for _ in range(_EVENTS_PER_CALL):
        state = run["environment"]
        for channel, rate in enumerate(_rates(reactions, counts, state)):
            rates[channel] = rate
        for other in range(len(transitions)):
            rates[_REACTIONS + other] = transitions[state, other]
        total = 0.0
        for rate in rates:
            total += rate
        wait = min(run["hazard"] / total, run["phase_left"])
        if not (total < math.inf and wait < math.inf):
            break  # a faulty rate, or a standstill
        if run["time"] + wait > until:
            return False

        channel = _REACTIONS + 1 - state  # the end of a periodic phase
        if wait < run["phase_left"]:
            # The same sum in the same order, so the target always falls in a channel that can fire.
            target, channel, cumulative = generator.random() * total, 0, rates[0]
            while target >= cumulative:
                channel += 1
                cumulative += rates[channel]
        run["time"] += wait
        run["phase_left"] -= wait
        run["hazard"] = generator.standard_exponential()
        run["events"] += 1

        if channel >= _REACTIONS:
            run["environment"] = channel - _REACTIONS
            run["phase_left"] = longest_stays[run["environment"]]
            run["switches"] += 1
            continue
        died_out = False
        for species in range(3):
            counts[species] += changes[channel, species]
            died_out |= changes[channel, species] < 0 and counts[species] == 0
        if died_out:
            break
    return True


class Run:
    """One run that can be followed through time."""

    def __init__(self, parameters: Parameters, seed: int, index: int = 0) -> None:
        self.parameters, runs = parameters, range(index, index + 1)
        self._generator = np.random.default_rng(seed_words(parameters, seed, "reference", runs)[:, 0])
        self._process = process = process_of(parameters)
        environment = process.environment
        reactions = _reactions_of(process)
        self._model = (
            reactions,
            process.changes,
            np.array(environment.transitions),
            np.array(environment.longest_stays),
        )
        self._advance, self._next_look = compiled(_advance, reactions), _EVENTS_PER_CALL
        self._last_time = math.inf if process.until is None else process.until
        self._states = np.zeros(1, _RUN_STATE)
        self._states["counts"], self._states["environment"], self._states["phase_left"] = initial_states(
            parameters, seed, runs
        )
        self._states["hazard"] = self._generator.standard_exponential()
        self.state = self._states[0]

    def advance(self, species_left: int, until: float = math.inf) -> bool:
        """Go on until at most `species_left` species remain (True), or to the time `until` (False)."""
        while np.count_nonzero(self.state["counts"]) > species_left:
            events = int(self.state["events"])
            if events >= self._next_look:
                self._next_look *= 2
                Watch(self._process).look(*self._where, self._last_time - self.state["time"])
            # Numba calls Python to unpack a generator, and crashes the process if that call raises.
            with ctrl_c_deferred():
                if not self._advance(*self._model, self._states, self._generator, float(until)):
                    return False
            if self.state["events"] == events:
                if self._last_time == math.inf:
                    Watch(self._process).stuck(*self._where)
                self._process.check_rates([self.state["counts"]], self.state["environment"])
                return False  # with `until`, a standstill is an answer
        return True

    @property
    def _where(self) -> tuple[np.ndarray, int]:
        return self.state["counts"], int(self.state["environment"])


def reference_records(parameters: Parameters, seed: int, runs: range) -> tuple[np.ndarray, int]:
    """The records of `runs`, in which all times are sampled, and the number of events."""
    records, events = np.zeros(len(runs), record_type(parameters, sampled_times=True)), 0
    arrivals = np.zeros((len(runs), 3), int)
    for record, arrival, index in zip(records, arrivals, runs, strict=True):
        run = Run(parameters, seed, index)
        run.advance(species_left=2)
        arrival[:] = run.state["counts"]
        record["time1"], record["switches1"] = run.state["time"], run.state["switches"]
        run.advance(species_left=1)
        record["winner"] = run.state["counts"].argmax() + 1
        record["time2"] = run.state["time"] - record["time1"]
        record["switches2"] = run.state["switches"] - record["switches1"]
        events += int(run.state["events"])
    note_arrivals(records, arrivals)
    records["expected_time1"], records["expected_time2"] = records["time1"], records["time2"]
    return records, events
