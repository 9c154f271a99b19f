"""Gillespie's direct method, one run at a time and as plain as it can be.

This is the readable twin of the vectorised kernels. It also draws the sample paths.
"""

import math
from typing import NamedTuple

import numpy as np

from rpsfix.model.parameters import Parameters
from rpsfix.model.rates import Rules, changes_of, reaction_rates, rules_of
from rpsfix.model.records import note_arrivals, record_type
from rpsfix.model.switching import ByState, switching_of
from rpsfix.simulation.compiler import compiled, inlined
from rpsfix.simulation.interrupts import ctrl_c_deferred
from rpsfix.simulation.seeds import initial_states, seed_words

inlined(reaction_rates)

_EVENTS_PER_CALL = 500_000  # then Python looks for Ctrl-C
_SWITCH = 6  # the channel after the six reactions
_RUN_STATE = np.dtype(
    [
        ("counts", "i8", 3),
        ("abundant", "i8"),
        ("time", "f8"),
        ("hazard", "f8"),  # the next event comes when the total rate has added up to this
        ("phase_left", "f8"),
        ("events", "i8"),
        ("switches", "i8"),
    ]
)


class _Switching(NamedTuple):
    """An `Switching` in the form that compiled code takes."""

    capacities: ByState
    leaving_rates: ByState
    phase_lengths: ByState


def _advance(
    rules: Rules,
    changes: np.ndarray,
    switching: _Switching,
    states: np.ndarray,
    generator: np.random.Generator,
    until: float,
) -> bool:
    """Jump until a species dies out, or return False if the next jump comes after `until`."""
    run = states[0]
    counts = run["counts"]
    for _ in range(_EVENTS_PER_CALL):
        K = switching.capacities[run["abundant"]]
        rates = (
            *reaction_rates(rules, counts[0], counts[1], counts[2], K),
            switching.leaving_rates[run["abundant"]],
        )
        total = 0.0
        for rate in rates:
            total += rate
        wait = min(run["hazard"] / total, run["phase_left"])
        if run["time"] + wait > until:
            return False

        channel = _SWITCH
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

        if channel == _SWITCH:
            run["abundant"] = 1 - run["abundant"]
            run["phase_left"] = switching.phase_lengths[run["abundant"]]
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
        self._rules = rules_of(parameters)
        self._changes = changes_of(self._rules)
        environment = switching_of(parameters)
        self._switching = _Switching(
            environment.capacities, environment.leaving_rates, environment.phase_lengths
        )
        self._states = np.zeros(1, _RUN_STATE)
        self._states["counts"], self._states["abundant"], self._states["phase_left"] = initial_states(
            parameters, seed, runs
        )
        self._states["hazard"] = self._generator.standard_exponential()
        self.state = self._states[0]

    @property
    def K(self) -> float:
        return float(self._switching.capacities[self.state["abundant"]])

    def advance(self, species_left: int, until: float = math.inf) -> bool:
        """Go on until at most `species_left` species remain (True), or to the time `until` (False)."""
        while np.count_nonzero(self.state["counts"]) > species_left:
            arguments = self._rules, self._changes, self._switching, self._states, self._generator
            # Numba calls Python to unpack a generator, and crashes the process if that call raises.
            with ctrl_c_deferred():
                if not compiled(_advance)(*arguments, float(until)):
                    return False
        return True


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
