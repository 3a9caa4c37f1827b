import math

import pytest

import survengine as se
from survdash.errors import InputError
from survdash.plan.display import Style
from survdash.plan.lessons.likelihood import PARAMETERS, LikelihoodLesson
from survdash.render.screen import screen_figure
from survdash.sections.blocks.section import Note, Sentence
from survdash.sections.learn.likelihood import likelihood_board, survey
from survdash.sections.learn.steps.study import sample_study, typed_study
from tests.tolerances import EXACT

SIX_MP = sample_study("drug6mp")


def said(board):
    return " ".join(b.text for b in board.section.blocks if isinstance(b, Sentence | Note))


def test_the_six_mp_arm():
    hill = survey(SIX_MP, 1, "exponential", "rate")
    board = likelihood_board(SIX_MP, hill, hill.nearest(0.05))
    assert board.lead.text == "At rate 0.050 the log-likelihood is −44.91, 2.74 below its maximum."
    assert "9/359 weeks" in said(board)
    assert "0.02507/√9 = 0.00836" in said(board)
    total = board.below[-1].values["running_sum"].iloc[-1]
    assert total == pytest.approx(9 * math.log(0.05) - 359 * 0.05, rel=EXACT)
    density, survival = (chart.layers[-1] for chart in board.left)
    assert density.x.tolist() == [6, 7, 10, 13, 16, 22, 23]
    assert density.y[0] == pytest.approx(0.05 * math.exp(-0.3), rel=EXACT)
    assert survival.y[-1] == pytest.approx(math.exp(-0.05 * 35), rel=EXACT)


@pytest.mark.parametrize("family", ["exponential", "weibull", "gompertz"])
def test_the_table_meets_the_curve_and_the_axes_keep_still(family):
    study, name = sample_study("veteran"), PARAMETERS[family][-1]
    hill = survey(study, 1, family, name)
    seen = set()
    for stop in (0, -1):
        board = likelihood_board(study, hill, hill.values[stop])
        on_curve = hill.stops["log_likelihood"].iloc[stop]
        assert board.below[-1].values["total"].sum() == pytest.approx(on_curve, rel=EXACT)
        seen.add(tuple((chart.x, chart.y) for chart in (*board.left, board.right[0])))
        assert screen_figure(board.right[0], Style())["data"]
    assert len(seen) == 1
    assert len({hill.text(value) for value in hill.values}) == len(hill.values)


@pytest.mark.parametrize("family", se.FAMILY_NAMES)
def test_every_parameter_of_every_family_is_offered(family):
    law = se.distribution(family, **dict.fromkeys(PARAMETERS[family], 1.0))
    assert tuple(law.parameters) == PARAMETERS[family]


def test_late_entry_is_taken_off_the_time_at_risk():
    study = typed_study("(3,5] (1,7]+ 4")
    hill = survey(study, 1, "exponential", "rate")
    board = likelihood_board(study, hill, hill.nearest(None))
    assert "2/12," in said(board)
    assert "ln S at entry is subtracted" in board.below[-1].footnote


def test_what_has_no_likelihood_says_why():
    with pytest.raises(InputError, match=r"no events.*no maximum"):
        survey(typed_study("3+ 5+"), 1, "exponential", "rate")
    with pytest.raises(se.SurvivalError, match="event at time 0"):
        survey(typed_study("0 2 3 5 8"), 1, "weibull", "shape")


def test_an_edited_address_is_tamed():
    lesson, whole = LikelihoodLesson.from_address({"family": "weibull", "parameter": "rate"})
    assert (lesson.family, lesson.parameter, whole) == ("weibull", "shape", False)
    hill = survey(SIX_MP, 1, "exponential", "rate")
    assert [hill.nearest(-1e100), hill.nearest(1e100)] == hill.values[[0, -1]].tolist()
    assert LikelihoodLesson(data="typed", value=0.2).address() == {}
