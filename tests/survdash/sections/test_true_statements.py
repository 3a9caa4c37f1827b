"""What a section says is as true as what it computes."""

import pytest

import survengine as se
from survdash.sections.compare import compare_section
from survdash.sections.competing import competing_section
from survdash.sections.curves import curves_section
from survdash.sections.effects import effects_section
from tests.cohorts import charts, from_csv, from_sample, notes, sentences, table
from tests.survengine.studies import assert_close

NOT_REACHED = float("nan")


def by_arm(rows, choices=None, column="arm"):
    text = f"time,status,{column}\n" + "\n".join(",".join(map(str, row)) for row in rows)
    return from_csv(text, {"grouping.columns": (column,)} | (choices or {}))


# R: survfit(Surv(time, status) ~ 1, stype = 2, ctype = 1) on the Nonmaintained arm of aml.
@pytest.mark.parametrize(
    ("conf_type", "at_12", "median"),
    [
        ("plain", [0.3448690610, 0.8783433402], [8, 33]),
        ("log", [0.3954257301, 0.9459732034], [8, NOT_REACHED]),
        ("log-log", [0.303089348, 0.816682197], [8, 43]),
    ],
)
def test_limits_from_nelson_aalen_follow_the_interval_type(conf_type, at_12, median):
    choices = {"curves.estimator": "nelson-aalen", "methods.conf_type": conf_type}
    section = curves_section(*from_sample("aml", choices | {"curves.report_times": (12,)}))
    (at_times,) = (b for b in section.blocks if getattr(b, "name", "").endswith("at-times"))
    row = at_times.values.set_index("group").loc["Nonmaintained"]
    assert_close([row["conf_low"], row["conf_high"]], at_12)
    row = table(section, "medians").values.set_index("group").loc["Nonmaintained"]
    assert_close([row["median_conf_low"], row["median_conf_high"]], median)
    scale = "untransformed" if conf_type == "plain" else conf_type
    assert f"the {scale} scale for survival" in section.methods[0]


def test_unasked_the_engine_still_transforms_the_limits_of_the_hazard():
    hazard = se.nelson_aalen(se.SurvivalData([1, 1, 2, 3], [1, 1, 1, 0]))
    own, asked = hazard.survival(), hazard.survival(conf_type="log-log")
    assert_close(own.to_frame()["conf_low"], asked.to_frame()["conf_low"])
    with pytest.raises(se.SurvivalError, match="conf_type"):
        hazard.survival(conf_type="logit")


def test_matching_sas_says_where_cumulative_incidence_differs():
    cohort, plan = from_sample("bmt-relapse")
    as_sas = plan.changed("methods", plan.methods.matching("sas"))
    assert "Aalen's variance" in sentences(competing_section(cohort, as_sas))
    assert "SAS" not in sentences(competing_section(cohort, plan))


@pytest.mark.parametrize("alone", [(1, 1, "B"), (40, 0, "B")])
def test_a_group_of_one_has_an_estimate_but_no_interval_or_p_value(alone):
    rows = [*((time, 1, "A") for time in range(2, 41)), alone]
    section = effects_section(*by_arm(rows, {"effects.horizon": 30, "effects.time": 20}))
    for name in ("restricted-means", "survival-difference"):
        row = table(section, name).values.set_index("group").loc["B"]
        assert row[["estimate", "difference"]].notna().all()
        assert row[["conf_low", "difference_conf_low", "difference_p_value"]].isna().all()
    assert "p <" not in sentences(section)
    assert "One patient" in notes(section)


def test_a_test_that_rests_on_one_patient_is_not_called_evidence():
    cohort, plan = by_arm([*((time, 1, "A") for time in range(2, 41)), (1, 1, "B")])
    said = sentences(compare_section(cohort, plan))
    assert "cannot be relied on" in said
    assert "evidence" not in said
    figure = charts(curves_section(cohort, plan.changed("curves.p_value", True)))[0]
    assert "unreliable" in figure.remarks[-1]


def test_a_group_of_one_does_not_discredit_a_difference_among_the_others():
    section = compare_section(*from_sample("lung", {"grouping.columns": ("ecog",)}))
    assert table(section, "logrank").values["n"].min() == 1
    assert "gave evidence of a difference" in sentences(section)


@pytest.mark.parametrize(
    ("column", "labels", "ordered"),
    [
        ("arm", "1,2,3", False),
        ("arm", "I,II,III", False),
        ("centre", "Site 1,Site 2,Site 3", False),
        ("regimen", "FOLFOX4,5-FU,CAPOX2", False),
        ("tumour_stage", "1,2,3", True),
        ("extent", "Stage I,Stage II,Stage III", True),
        ("extent", "T1,T2,T3", True),
        ("arm", "0 mg,5 mg,10 mg", True),
        ("band", "<50,50-59,60+", True),
    ],
)
def test_only_groups_with_a_plain_order_get_a_trend_unasked(column, labels, ordered):
    rows = [(time, 1, labels.split(",")[time % 3]) for time in range(1, 31)]
    assert ("trend" in sentences(compare_section(*by_arm(rows, column=column)))) == ordered
