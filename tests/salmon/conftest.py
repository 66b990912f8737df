import pytest

from rkw.inputs import open_folder
from rkw.inputs.salmon import read_salmon
from tests.salmon.cases import public_folder


@pytest.fixture(scope="session")
def salmon():
    return read_salmon()


@pytest.fixture(scope="session")
def public_salmon(public, tmp_path_factory):
    return read_salmon(open_folder(public_folder(tmp_path_factory.mktemp("salmon"), public)))
