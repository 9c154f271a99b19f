import matplotlib
import pytest
from hypothesis import settings

from rpsfix.results.tables.tidy import read_table
from tests.project import Project

matplotlib.use("agg")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The tests that share the smoke run go to one worker, so that it is made once.

    The installations come first, or one worker would still be at them when the other has finished.
    """
    items.sort(key=lambda item: item.path.name != "test_install.py")
    for item in items:
        if "smoke" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("smoke"))
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def smoke(tmp_path_factory):
    """The finished smoke run: in a path with a space, without a display, and started on empty caches."""
    folder = tmp_path_factory.mktemp("smoke")
    project = Project(folder / "a checkout", XDG_CACHE_HOME=str(folder / "empty cache"))
    project.snakemake()
    return project


@pytest.fixture
def finished(smoke, tmp_path):
    return smoke.clone(tmp_path / "a checkout")


@pytest.fixture
def tables(smoke):
    return {path.stem: read_table(path) for path in (smoke.results / "tables").glob("*.csv")}
