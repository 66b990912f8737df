import inspect
import re
from importlib import import_module
from pathlib import Path

import pytest


@pytest.mark.parametrize("name", ["rkw.salmon", "rkw.individuals", "rkw.lifetable"])
def test_public_functions_take_and_return_only_public_classes(name):
    package = import_module(name)
    source = "".join(x.read_text("utf-8") for x in Path(package.__file__).parent.glob("*.py"))
    classes = set(re.findall(r"(?m)^class (\w+)", source))
    functions = filter(inspect.isfunction, (getattr(package, x) for x in package.__all__))
    words = {word for x in functions for word in re.findall(r"\w+", str(inspect.signature(x)))}
    assert words & classes
    assert words & classes <= set(package.__all__)
