import math

import pytest

from survdash.sections.blocks import words


@pytest.mark.parametrize(
    ("p_value", "text"),
    [
        (0.0, "p < 0.001"),
        (0.00099, "p < 0.001"),
        (0.0013, "p = 0.001"),
        (0.04996, "p = 0.0499"),
        (0.0653, "p = 0.065"),
        (0.456, "p = 0.46"),
        (0.999, "p > 0.99"),
    ],
)
def test_p_values(p_value, text):
    assert words.p_text(p_value) == text


@pytest.mark.parametrize(
    ("show", "value", "text"),
    [
        (words.number, 0.025069, "0.0251"),
        (words.number, 0.99996, "1.00"),
        (words.number, 123456.7, "123,457"),
        (words.number, -1.5, "−1.50"),
        (words.trimmed, 100.0, "100"),
        (words.trimmed, 0.30000000000000004, "0.3"),
        (words.duration, 31.0, "31"),
        (words.duration, 13.996, "14.0"),
        (words.duration, math.nan, "not reached"),
        (words.percent, 0.99999, ">99.9%"),
        (words.percent, 0.00001, "<0.1%"),
        (words.percent, math.nan, "not estimable"),
        (words.fixed, -0.001, "0.00"),
    ],
)
def test_numbers(show, value, text):
    assert show(value) == text
