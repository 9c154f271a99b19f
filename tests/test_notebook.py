"""The tutorial's calls, at a small size, in a real Jupyter kernel."""

import os
import subprocess
import sys

import pytest
from jupyter_client.manager import KernelManager

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def cell(tmp_path_factory):
    """Runs code, and gives what the notebook would show: a mapping from MIME types for each output."""
    folder = tmp_path_factory.mktemp("kernel")
    manager = KernelManager(connection_file=str(folder / "kernel.json"), ip="127.0.0.1")
    manager.kernel_spec.argv[0] = sys.executable
    settings = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    manager.start_kernel(cwd=folder, env=settings | {"IPYTHONDIR": str(folder)})
    client = manager.client()
    client.start_channels()

    def run(code):
        messages = []
        reply = client.execute_interactive(code, output_hook=messages.append, timeout=300)["content"]
        assert reply["status"] == "ok", "\n".join(reply["traceback"])
        return [message["content"]["data"] for message in messages if "data" in message["content"]]

    try:
        client.wait_for_ready(timeout=120)
        run("import rpsfix; flask = dict(r=(1, 5, 5), s=0.5, K=6)")
        yield run
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


@pytest.mark.parametrize("call", ["solve(**flask)", "simulate(**flask, runs=20)"])
def test_a_result_shows_as_a_table(cell, call):
    (shown,) = cell(f"rpsfix.{call}")
    assert ">fixation, species 1</td>" in shown["text/html"] and "fixation, species 1" in shown["text/plain"]


def test_each_picture_shows_once_also_after_one_was_saved(cell):
    assert cell("table = rpsfix.fixation_by_start(**flask, plot='starts.png')") == []
    for code in (
        "table = rpsfix.fixation_by_start(**flask, plot=True)",
        "axes = rpsfix.draw_simplex(rpsfix.sample_paths(**flask | {'K': 2}, times=[0, 1, 500], runs=5))",
        "table = rpsfix.sweep({'epsilon': [0, 0.1]}, **flask, method='exact', plot=True)",
    ):
        assert ["image/png" in shown for shown in cell(code)] == [True], code


def test_a_command_draws_whatever_backend_it_inherits(tmp_path):
    command = "starts", "--model", "chemical", "--r", "1,5,5", "--K", "3", "--plot", tmp_path / "starts.png"
    inherited = os.environ | {"MPLBACKEND": "that of another environment"}
    subprocess.run([sys.executable, "-m", "rpsfix", *command], env=inherited, check=True)
    assert (tmp_path / "starts.png").read_bytes().startswith(b"\x89PNG")
