"""Settings for a process of our own, such as a command or a job. A library call never applies them."""

import atexit
import gc
import os


def set_up_process() -> None:
    # A notebook hands down a backend that may not be installed here, and then matplotlib cannot be imported.
    os.environ["MPLBACKEND"] = "agg"
    # Imports make many objects that live to the end; searching them for cycles costs 0.5 s.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
