"""Expected values are R's (tests/reference/parametric_page.R and _interval.R) or closed forms."""

import json
import math
from pathlib import Path
from typing import get_args

import numpy as np
import pytest

import survengine as se
from survdash.errors import InputError
from survdash.plan.parametric import ModelView
from survdash.render.screen import screen_figure
from survdash.sections.blocks.chart import Line
from survdash.sections.blocks.section import ResultTable
from survdash.sections.curves import curves_section
from survdash.sections.parametric.families import families_section
from survdash.sections.parametric.groups import groups_section
from survdash.sections.parametric.model import model_section
from tests.cohorts import charts, from_csv, from_sample, notes, sentences, shown_rows, table
from tests.tolerances import OPTIMISED

REFERENCE = Path(__file__).parents[2] / "reference"
LUNG = json.loads((REFERENCE / "parametric_page.json").read_text())
INTERVALS = json.loads((REFERENCE / "parametric_interval.json").read_text())
ARMS = {"Radiotherapy": "radiotherapy", "Radiotherapy and chemotherapy": "with_chemotherapy"}
SECTIONS = (families_section, model_section, groups_section)
EXPONENTIAL = {"parametric.family": "exponential"}
# Events over weeks of follow-up in the 6-MP trial.
TREATED_RATE, PLACEBO_RATE = 9 / 359, 21 / 182
COLUMNS = {"columns.time": "time", "columns.event": "event", "columns.event_values": ["1"]}
BY_ARM = COLUMNS | {"grouping.columns": ["arm"]}
NO_EVENTS_IN_B = "time,event,arm\n2,1,A\n3,1,A\n5,0,A\n8,1,A\n13,1,A\n4,0,B\n6,0,B\n"
BOUNDS = {"columns.lower": "lower", "columns.upper": "upper", "grouping.columns": ["arm"]}
AWKWARD_BOUNDS = "lower,upper,arm\n0,2,A\n3,3,A\n4,9,A\n7,12,A\n4,,B\n6,,B\n0,5,C\n1,4,D\n"
EVENT_AT_ZERO = "time,event\n0,1\n2,1\n3,1\n5,0\n8,1\n"


@pytest.fixture(scope="module")
def lung():
    return from_sample("lung")


def lines(section):
    return {x.name: x for x in charts(section)[0].layers if isinstance(x, Line)}


@pytest.mark.parametrize(
    ("pooled", "expected"), [(False, LUNG["aic_by_sex"]), (True, LUNG["aic_pooled"])]
)
def test_every_family_is_ranked_or_has_its_reason(lung, pooled, expected):
    section = families_section(lung[0], lung[1].changed("parametric.pooled", pooled))
    aic = table(section, "family-ranking").values.set_index("family")["aic"]
    assert aic[list(expected)].to_dict() == pytest.approx(expected, abs=OPTIMISED)
    assert aic.is_monotonic_increasing
    ((family, reason),) = shown_rows(section, "families-not-ranked")
    assert family == "Pareto"
    assert "no finite optimum" in reason
    assert {*aic.index, "pareto"} == set(se.FAMILY_NAMES)
    assert "the Weibull model had the lowest AIC" in sentences(section)


def test_nested_families_are_tested_over_all_groups(lung):
    tests = table(families_section(*lung), "nested-tests").values.set_index(["simpler", "fuller"])
    row = tests.loc["exponential", "weibull"]
    assert (row["statistic"], row["df"]) == pytest.approx((LUNG["weibull_against_exponential"], 2))


def test_the_user_picks_the_families_and_the_group_drawn(lung):
    plan = lung[1].changed("parametric.drawn_families", ["lognormal", "pareto"])
    section = families_section(lung[0], plan.changed("parametric.drawn_group", "Male"))
    drawn = {name.removesuffix(", extrapolated") for name in lines(section)}
    assert drawn == {"Male, Kaplan-Meier", "Male, log-normal"}
    assert "no finite optimum" in notes(section)


def test_fits_are_shared_with_survival_curves_and_outlast_a_change_of_look(monkeypatch):
    cohort, plan = from_sample("drug6mp")
    families_section(cohort, plan)
    monkeypatch.setattr(se, "fit_parametric", lambda *_, **__: pytest.fail("refitted"))
    assert charts(model_section(cohort, plan.changed("time_axis.end", 60)))[0].x.high == 60
    plan = plan.changed("curves.estimator", "gamma").changed("methods.conf_type", "plain")
    assert "gamma model" in sentences(curves_section(cohort, plan))
    assert "BIC" in sentences(families_section(cohort, plan.changed("parametric.criterion", "bic")))


def test_the_exponential_tables_hold_its_closed_forms():
    choices = EXPONENTIAL | {"parametric.report_times": [20, 50], "parametric.given": 5}
    section = model_section(*from_sample("drug6mp", choices))

    def treated(name, column):
        return table(section, f"model-{name}").values.query("group == '6-MP'")[column].tolist()

    rate = TREATED_RATE
    assert treated("at-times", "survival") == pytest.approx([math.exp(-t * rate) for t in (20, 50)])
    assert treated("at-times", "hazard") == pytest.approx([rate, rate])
    assert treated("at-times", "cumulative_hazard") == pytest.approx([20 * rate, 50 * rate])
    assert treated("conditional-survival", "survival")[0] == pytest.approx(math.exp(-15 * rate))
    assert treated("residual-life", "residual_life") == pytest.approx([1 / rate, 1 / rate])
    assert treated("median-and-mean", "mean") == pytest.approx([1 / rate])
    assert treated("prediction", "high") == pytest.approx([-math.log(0.025) / rate])
    assert treated("quantiles", "extrapolated") == [False, False, False, True, True]
    assert [row[1] for row in shown_rows(section, "model-at-times")] == ["20", "50 †"] * 2


def test_extrapolation_is_dotted_from_each_groups_last_follow_up():
    drawn = lines(model_section(*from_sample("drug6mp", {"parametric.extrapolate_to": 60})))
    beyond = [(x.x[0], x.x[-1], x.dash) for name, x in drawn.items() if "extrapolated" in name]
    assert sorted(beyond) == [(23, 60, "dot"), (35, 60, "dot")]


def test_with_delayed_entry_the_model_starts_where_the_data_do():
    text = "entry,time,event\n60,65,1\n61,70,1\n62,72,0\n63,75,1\n"
    section = model_section(*from_csv(text, COLUMNS | EXPONENTIAL | {"columns.entry": "entry"}))
    model = lines(section)["All patients, exponential"]
    assert (model.x[0], model.y[0]) == (60, 1)
    assert model.y[-1] == pytest.approx(math.exp(-15 * 3 / 36))
    assert "before the first entry" in notes(section)


def test_the_wald_test_on_medians(lung):
    text = sentences(groups_section(*lung))
    median, low, high = LUNG["weibull_median_of_men"]
    assert f"{median:.1f} days (95% CI {low:.1f} to {high:.1f}) for Male" in text
    assert f"χ² = {LUNG['wald_on_weibull_medians']:.2f} on 1 df, p < 0.001" in text


@pytest.mark.parametrize("quantity", ["rate", "mean", "survival", "shape"])
def test_every_wald_test_on_the_exponential_is_that_of_the_log_rates(quantity):
    choices = EXPONENTIAL | {"parametric.test_quantity": quantity}
    statistic = math.log(PLACEBO_RATE / TREATED_RATE) ** 2 / (1 / 9 + 1 / 21)
    assert f"χ² = {statistic:.2f}" in sentences(groups_section(*from_sample("drug6mp", choices)))


def test_a_group_without_events_does_not_hide_the_other():
    section = families_section(*from_csv(NO_EVENTS_IN_B, BY_ARM))
    assert "No family could be fitted to each group" in notes(section)
    assert set(table(section, "family-ranking-by-group").values["group"]) == {"A"}
    assert len(lines(section)) > 2


@pytest.mark.parametrize("view", get_args(ModelView))
@pytest.mark.parametrize(
    ("text", "choices"),
    [
        (AWKWARD_BOUNDS, BOUNDS),
        (NO_EVENTS_IN_B, BY_ARM),
        (EVENT_AT_ZERO, COLUMNS),
        ("time,event\n5,1\n", COLUMNS),
    ],
)
def test_awkward_data_give_an_answer_or_a_reason(text, choices, view):
    cohort, plan = from_csv(text, choices | {"parametric.view": view})
    for build in SECTIONS:
        section = build(cohort, plan)
        assert sentences(section) or notes(section)
        for chart in charts(section):
            assert screen_figure(chart, plan.style)
        for found in (block for block in section.blocks if isinstance(block, ResultTable)):
            assert "nan" not in found.present(found.values).to_string().lower()


def test_an_unknown_family_is_refused(lung):
    with pytest.raises(InputError, match="no family 'weibul'"):
        model_section(lung[0], lung[1].changed("parametric.family", "weibul"))


def test_an_infinite_mean_is_named_and_its_advice_given_once():
    choices = {"parametric.family": "gompertz", "parametric.test_quantity": "mean"}
    section = groups_section(*from_sample("bmt", choices))
    assert "was infinite for ALL" in sentences(section)
    assert [row[-1] for row in shown_rows(section, "model-by-group")] == ["infinite"] * 3
    assert "cannot be done" in notes(section)
    assert (notes(section).count("levels off"), notes(section).count("cure")) == (3, 1)


@pytest.fixture(scope="module")
def bcdeter():
    return from_sample("bcdeter")


@pytest.mark.parametrize("pooled", [False, True])
def test_interval_censored_families_are_ranked_as_in_r(bcdeter, pooled):
    section = families_section(bcdeter[0], bcdeter[1].changed("parametric.pooled", pooled))
    ranked = table(section, "family-ranking").values.set_index("family")["log_likelihood"]
    cases = ["bcdeter"] if pooled else ARMS.values()
    expected = {
        family: sum(INTERVALS[case]["fits"][family]["log_likelihood"] for case in cases)
        for family in set(se.FAMILY_NAMES) - {"pareto"}
    }
    assert ranked.to_dict() == pytest.approx(expected, abs=OPTIMISED)
    assert "tends to the exponential" in shown_rows(section, "families-not-ranked")[0][1]


def test_interval_censored_topics_speak_of_turnbull_and_say_what_is_missing(bcdeter):
    for build in SECTIONS:
        section = build(*bcdeter)
        assert "over Turnbull's estimate" in charts(section)[0].caption
        assert not any("Kaplan" in chart.caption for chart in charts(section))
        assert notes(section).count("no smoothed hazard and no table of numbers at risk") == 1
        assert "probability of that interval" in " ".join(section.methods)
    shown = table(model_section(*bcdeter), "model-parameters").values
    for label, case in ARMS.items():
        expected = [x[0] for x in INTERVALS[case]["fits"]["weibull"]["parameters"].values()]
        assert shown["estimate"][shown["group"] == label].tolist() == pytest.approx(expected)


def test_turnbulls_curve_has_a_gap_wherever_it_is_undetermined():
    text = "lower,upper,arm\n1,2,A\n3,3,A\n4,6,A\n8,,A\n"
    line = lines(model_section(*from_csv(text, BOUNDS)))["A, Turnbull"]
    assert line.x.tolist() == [0, 1, 2, 3, 4, 6, 8]
    np.testing.assert_allclose(line.y, [1, np.nan, 0.75, 0.5, np.nan, 0.25, 0.25])


def test_a_kaplan_meier_curve_that_runs_out_of_patients_is_explained():
    text = "entry,time,event\n0,1,1\n2,5,1\n2,6,0\n3,9,1\n"
    study = from_csv(text, COLUMNS | EXPONENTIAL | {"columns.entry": "entry"})
    assert "the curve is unreliable from there on" in notes(model_section(*study))
