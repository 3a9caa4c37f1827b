"""The Distributions lesson: its panels, formulas, sentences and address."""

import math
import re

import numpy as np
import plotly.graph_objects as go
import pytest
from scipy import special

import survengine as se
from survdash.plan.display import Style
from survdash.plan.lessons.distributions import SLIDERS, DistributionChoices
from survdash.render.screen import screen_figure
from survdash.sections.blocks.chart import Band, Chart, Line
from survdash.sections.blocks.section import Note, Sentence
from survdash.sections.learn.distributions import distribution_section, formulas, read
from tests.survengine.parametric.test_distribution import CORNERS


def lesson(**choices):
    choices = DistributionChoices(**choices)
    blocks = distribution_section(choices, read(choices)).blocks
    text = " ".join(block.text for block in blocks if isinstance(block, Sentence | Note))
    return {block.name: block for block in blocks if isinstance(block, Chart)}, text


def shaded_area(chart):
    (band,) = (layer for layer in chart.layers if isinstance(layer, Band))
    return np.trapezoid(band.high, band.x)


def evaluated(latex):
    for old, new in {r"\left": "", r"\right": "", r"\cdot": "*", r"2 \pi": "2*pi"}.items():
        latex = latex.replace(old, new)
    latex = re.sub(r"\^\{([^{}]*)\}", r"**(\1)", re.sub(r"\\ln ([\d.]+)", r"ln(\1)", latex))
    latex = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))", latex)
    latex = re.sub(r"\\sqrt\{([^{}]*)\}", r"(\1)**0.5 *", latex).replace("\\", "")
    names = {"exp": math.exp, "ln": math.log, "pi": math.pi, "Gamma": math.gamma}
    return eval(latex, names | {"Phi": special.ndtr, "P": special.gammainc})


def test_every_family_has_sliders():
    assert tuple(SLIDERS) == se.FAMILY_NAMES


def test_the_exponential_with_mean_seven():
    charts, text = lesson(family="exponential", time=7)
    assert text == (
        "The mean is 7 and the median 4.85. The 95% prediction interval for one patient's time is "
        "0.177 to 25.8. At time 7, 36.8% are event-free, and their mean residual life (MRL) is 7."
    )
    assert charts["density"].remarks == ("Shaded area: F(7) = 0.632",)
    assert charts["hazard"].remarks == ("Shaded area: H(7) = 1.00",)
    for chart in charts.values():
        go.Figure(screen_figure(chart, Style()) | {"_validate": True})


def test_the_shaded_areas_are_what_they_are_said_to_be():
    charts, _ = lesson(shape=2, scale=10, time=7.3)
    assert shaded_area(charts["density"]) == pytest.approx(1 - math.exp(-(0.73**2)), rel=1e-4)
    assert shaded_area(charts["hazard"]) == pytest.approx(0.73**2)
    assert shaded_area(charts["survival"]) == pytest.approx(5 * math.sqrt(math.pi), rel=1e-4)


@pytest.mark.parametrize("corner", CORNERS, ids=lambda c: f"{c.family}{[*c.parameters.values()]}")
def test_every_corner_is_drawn_and_said(corner):
    for time, axes in ((0, "fitted"), (30, "fixed")):
        charts, text = lesson(**dict(corner) | {"time": time, "axes": axes})
        assert not re.search(r"\bnan\b|\binf\b|not estimable", text)
        assert len(charts) == 5
        for chart in charts.values():
            (curve,) = (x for x in chart.layers if isinstance(x, Line) and not x.guide)
            assert np.isfinite(curve.y[1:]).all()
            assert curve.y[0] >= 0
            assert 2 <= len(chart.y.ticks) <= 5
            if axes == "fitted":
                assert curve.y[curve.x > chart.x.high / 100].max() <= chart.y.high * (1 + 1e-9)
            else:
                assert (chart.x, chart.y) == (USUAL[chart.name].x, USUAL[chart.name].y)


USUAL, _ = lesson()


@pytest.mark.parametrize(
    "choices",
    [{"family": family} for family in SLIDERS]
    + [{"family": "generalised-gamma", "Q": q} for q in (-0.7, 0)]
    + [{"family": "gompertz", "shape": -0.1}],
    ids=str,
)
def test_the_arithmetic_on_show_gives_the_answer_on_show(choices):
    *_, arithmetic, answer = formulas.own_formula(read(DistributionChoices(**choices))).split(" = ")
    assert float(f"{evaluated(arithmetic):.3g}") == float(answer)


@pytest.mark.parametrize(
    ("choices", "said"),
    [
        ({"family": "pareto", "shape": 1}, "The mean is infinite and the median is 18."),
        ({"family": "loglogistic", "shape": 1}, "mean residual life (MRL) is infinite"),
        ({"family": "gompertz", "shape": -0.08}, "no end, as survival levels off at 60.7%"),
        ({"family": "gompertz", "shape": -0.08}, "the median is not reached"),
        ({"family": "gompertz", "shape": -0.3, "rate": 0.01, "level": 50}, "has neither end"),
        ({"shape": 0.5}, "infinite at time 0"),
        ({"shape": 5, "scale": 2, "time": 30}, "<0.1% are event-free"),
        ({"shape": 5, "scale": 2, "time": 1}, "beyond these axes"),
        ({"shape": 2, "scale": 10, "time": 28}, "beyond these axes"),
    ],
)
def test_unusual_curves_are_explained(choices, said):
    assert said in lesson(**choices)[1]


def test_the_address_holds_only_the_family_s_own_parameters():
    choices = DistributionChoices(family="gamma", shape=2)
    assert list(choices.address()) == ["family", "shape", "rate", "time", "level", "axes"]
    assert DistributionChoices.from_address(choices.address()) == (choices, True)
    for wrong in ({"rate": "1e9"}, {"rate": "nan"}, {"scale": "10"}, {"time": "-1"}):
        assert DistributionChoices.from_address(choices.address() | wrong) == (choices, False)
    assert DistributionChoices.from_address({"family": "x"}) == (DistributionChoices(), False)
