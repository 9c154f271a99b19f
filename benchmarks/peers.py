"""One solve by Storm or by the state-by-state solver, in a process of its own so that its memory shows."""

import json
import sys
import time

from rpsfix.exact.lattice.cutoff import first_cutoff
from rpsfix.exact.lattice.solve import solve
from rpsfix.exact.threads import one_thread
from rpsfix.model.process import process_of
from rpsfix.model.validation import parameters_from
from verification.storm_model import answers


@one_thread()  # as in a user's solve
def lattice(options, tolerance):
    times = [options["until"] / 10, options["until"]] if "until" in options else None
    return solve(parameters_from(options), tolerance, times).as_dict()


def storm(options, tolerance):
    """The first species' fixation probability alone, on the same states. Building the chain counts."""
    import stormpy  # noqa: F401  (before the clock starts)

    process, started = process_of(parameters_from(options)), time.perf_counter()
    model = options | {"initial": process.initial_counts[0][0]}
    fixation = answers(model, first_cutoff(process, tolerance), ["P=? [F alive=1 & n1>0]"], tolerance)
    return {"fixation": fixation, "seconds": time.perf_counter() - started}


if __name__ == "__main__":
    name, options, tolerance = json.loads(sys.argv[1])
    print("\n" + json.dumps({"lattice": lattice, "storm": storm}[name](options, tolerance)))
