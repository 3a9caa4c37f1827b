"""`help()` is enough to use a public function: it names every parameter and its example runs."""

import doctest
import inspect
import re

import numpy as np
import pandas as pd
import pytest

import survengine as se
from tests.survengine.api_calls import CALLS, FUNCTIONS


@pytest.mark.parametrize("name", CALLS)
def test_parameters_are_described_in_order_and_so_is_the_result(name):
    call = getattr(se, name)
    text = inspect.getdoc(call)
    described = re.findall(r"^\**(\w+) : ", text, re.MULTILINE)
    assert described == list(inspect.signature(call).parameters)
    assert ("\nReturns\n" in text) == (name in FUNCTIONS)


@pytest.mark.parametrize("name", CALLS)
def test_the_example_gives_what_it_shows(name):
    text, names = inspect.getdoc(getattr(se, name)), {"se": se, "np": np, "pd": pd}
    example = doctest.DocTestParser().get_doctest(text, names, name, None, None)
    assert f"se.{name}(" in text
    assert example.examples[-1].want
    assert doctest.DocTestRunner(verbose=False).run(example).failed == 0
