import shutil

import pytest

from rkw.bundle import DEFAULT_DATA
from rkw.inputs.saving import init_folder
from tests.inputs.simulated import simulate_registry


@pytest.fixture
def write(tmp_path):
    """Write text, bytes or a DataFrame to a file in the test's folder, and return its path."""

    def write_file(content, name="census.csv"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if hasattr(content, "to_csv"):
            content = content.to_csv(index=False)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file


@pytest.fixture
def mine(tmp_path):
    """A copy of the default data."""
    return init_folder(tmp_path / "mine")


@pytest.fixture
def light(tmp_path):
    """A folder with only the published rates and salmon, which is quick to update."""
    (tmp_path / "light").mkdir()
    for name in ("format.txt", "vital_rates.csv", "salmon.csv"):
        shutil.copyfile(DEFAULT_DATA / name, tmp_path / "light" / name)
    return tmp_path / "light"


@pytest.fixture(scope="session")
def simulated():
    """A simulated registry, censused from 1985 to 2020."""
    return simulate_registry()


@pytest.fixture
def contents():
    """Every file and folder under a path, to show that nothing changed."""
    return lambda root: {
        path.relative_to(root).as_posix(): path.is_file() and path.read_bytes()
        for path in root.rglob("*")
    }
