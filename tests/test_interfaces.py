"""The command line and the Python calls."""

import json
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from click.testing import CliRunner

import rpsfix
from rpsfix.cli import main
from rpsfix.results.types import QUANTITIES

MODEL = ["--s", "1/2", "--r", "1,5,5", "--K", "2e1"]


def invoke(*arguments):
    return CliRunner().invoke(main, arguments)


def test_simulate_prints_the_python_result():
    printed = json.loads(invoke("simulate", *MODEL, "--runs", "500", "--seed", str(2**40), "--json").stdout)
    result = rpsfix.simulate(s=0.5, r=(1, 5, 5), K=20, runs=500, seed=2**40)
    assert printed | {"seconds": 0} == json.loads(json.dumps(result.as_dict())) | {"seconds": 0}
    assert tuple(printed["stderr"]) == QUANTITIES
    assert (
        f"{result.fixation[0]:.4f}   [{result.low.fixation[0]:.4f},"
        in invoke("simulate", *MODEL, "--runs", "500", "--seed", str(2**40)).stdout
    )


def test_exact_prints_null_for_an_edge_that_is_never_reached():
    printed = json.loads(invoke("exact", *MODEL, "--initial", "5,5,0", "--json").stdout)
    assert printed["absorption"][1:] == [None, None]
    assert "not reached" in invoke("exact", *MODEL, "--initial", "5,5,0").stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["simulate", *MODEL, "--gamma", "nan"], "--gamma: 'nan' is not a finite number"),
        (["simulate", *MODEL, "--runs", "-3"], "--runs: must be between"),
        (["simulate", "--s", "1", "--r", "1,1,1", "--K-minus", "3"], "--K-plus: is missing"),
        (["simulate", *MODEL, "--gama", "1"], "--gamma"),
        (["exact", *MODEL, "--K", "1e5"], "rpsfix simulate"),
        (["study", "absent.yaml"], "absent.yaml: cannot be read"),
        (["compare", "absent"], "absent: holds no CSV files"),
    ],
)
def test_bad_input_exits_with_2(arguments, message):
    result = invoke(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


@pytest.mark.parametrize("call", ["simulate(runs=64, threads=2, **{})", "sample_path(**{})"])
def test_ctrl_c_stops_work_that_would_take_for_ever(call):
    quick, endless = ({"s": 1, "r": (1, 1, 1), "K": K, "epsilon": -0.9} for K in (5, 1500))
    script = f"import rpsfix; rpsfix.{call.format(quick)}; print(flush=True); rpsfix.{call.format(endless)}"
    script = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); " + script
    with subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        try:
            process.stdout.readline()
            time.sleep(0.5)
            process.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in process.communicate(timeout=60)[1]
        finally:
            process.kill()


def test_ctrl_c_while_numba_unpacks_a_generator_is_no_crash():
    script = """
import ctypes, signal
from rpsfix.model.parameters import Parameters
from rpsfix.simulation.reference import Run

signal.signal(signal.SIGINT, signal.default_int_handler)
run = Run(Parameters(model="birth-death", s=0.1, r=(1, 1, 1), K=100), seed=0)
run.advance(1, until=0.1)
cast = ctypes.cast
ctypes.cast = lambda *arguments: signal.raise_signal(signal.SIGINT) or cast(*arguments)
try:
    run.advance(1)
except KeyboardInterrupt:
    print(signal.getsignal(signal.SIGINT).__name__)
"""
    process = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (process.returncode, process.stdout) == (0, "default_int_handler\n"), process.stderr


def test_a_path_ends_at_fixation_and_does_not_depend_on_its_grid():
    options = {"s": 0.1, "r": (3, 1, 1), "K": 100, "gamma": 0.5, "nu": 0.3, "seed": 4}
    coarse, fine = rpsfix.sample_path(points=20, **options), rpsfix.sample_path(points=500, **options)
    assert 10 <= len(coarse) <= 22 and 250 <= len(fine) <= 502
    assert len(coarse.merge(fine)) == len(coarse)
    present = np.count_nonzero(fine[["N1", "N2", "N3"]], axis=1)
    assert present[0] == 3 and present[-2:].tolist() == [2, 1] and (np.diff(present) <= 0).all()
    assert set(fine.K) == {50, 150}


def test_a_sweep_holds_the_same_numbers_as_single_calls():
    table = rpsfix.sweep(
        {"K": ["1e1", 20], "r": [(1, 5, 5), "3,1,1"]}, s=0.5, runs=300, quantities=["fixation", "TF"]
    )
    result = rpsfix.simulate(s=0.5, r=(3, 1, 1), K=10, runs=300)
    assert table.query("K == 10 and r == '3,1,1'").value.tolist() == [*result.fixation, result.TF]
    assert len(table) == 16


def test_drawing_on_a_simplex():
    axes = rpsfix.draw_simplex([[2, 0, 0], [0, 3, 3]])
    np.testing.assert_allclose(axes.lines[-1].get_xydata(), [[0, 0], [0.75, np.sqrt(3) / 4]])


@pytest.mark.parametrize(
    "rows", [[[1, 2]], [[1, 2, 3], [1]], "1,2,3", [[0, 0, 0]], [[1, -1, 3]], None, {}], ids=str
)
def test_what_is_no_composition_is_refused(rows):
    with pytest.raises(rpsfix.InputError, match="compositions"):
        rpsfix.draw_simplex(rows)
