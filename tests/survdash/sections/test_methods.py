"""Methods and caveats come from the same values as the numbers."""

import pytest

from survdash.sections.blocks.forest import Forest
from survdash.sections.catalogue import ANALYSES
from survdash.sections.conditional import conditional_section
from survdash.sections.cox import cox_section
from survdash.sections.curves import curves_section
from survdash.sections.effects import effects_section
from survdash.sections.parametric.model import model_section
from survdash.sections.report import build_report
from survdash.sections.subgroups import subgroups_section
from tests.cohorts import charts, from_csv, from_sample, notes, sentences, shown_rows, table
from tests.survengine.studies import assert_close

BY_SEX = {"subgroups.variables": [{"column": "sex"}]}


def methods(cohort, plan):
    return sentences(build_report(cohort, plan).sections[0])


def caption(section):
    return next(block.caption for block in section.blocks if isinstance(block, Forest))


@pytest.mark.parametrize("analysis", ANALYSES, ids=lambda analysis: analysis.key)
def test_every_analysis_carries_the_landmark_and_says_once_that_it_censors(analysis):
    section = analysis.build(*from_sample("bmt-relapse", BY_SEX | {"timescale.landmark": 30}))
    facts, censors = " ".join(section.cohort_methods), analysis.key != "competing-risks"
    assert "A landmark was set at 30 days" in facts
    assert ("treated as censoring" in facts) == censors
    assert notes(section).count("('Death in remission')") == censors


def test_methods_give_the_cut_off_date():
    text = "start,died\n2020-01-01,2020-05-01\n2020-02-01,\n2020-03-01,2022-01-01\n"
    dates = {"start": "start", "end": "died", "cut_off": "2021-06-30"}
    study = from_csv(text, {"columns": {"dates": dates}})
    assert methods(*study).count("censored at the cut-off date, 30 June 2021.") == 1


def test_methods_leave_room_for_the_analyses_that_count_competing_events():
    said = methods(*from_sample("bmt-relapse"))
    assert said.count("treated as censoring") == 1
    assert "treated as censoring, except where stated otherwise" in said
    assert "reverse Kaplan-Meier method, with competing events counted as events" in said


@pytest.mark.parametrize(
    ("analyses", "printed", "times"),
    [(["curves"], True, 1), (["curves"], False, 0), (["curves", "test"], True, 1)],
)
def test_methods_name_the_test_that_a_figure_prints(analyses, printed, times):
    study = from_sample("aml", {"report.analyses": analyses, "curves.p_value": printed})
    assert methods(*study).count("two-sided log-rank test") == times


@pytest.mark.parametrize(
    ("happened", "noun"),
    [("relapsed", "relapse"), ("had a stroke", "stroke"), ("left hospital", "the event")],
)
def test_the_event_is_named_where_its_name_is_known(happened, noun):
    study = from_sample("aml", {"columns.event_name": happened})
    assert methods(*study).startswith(f"Time to {noun} was measured in weeks.")
    assert f"Median time to {noun} was" in sentences(curves_section(*study))


def test_methods_give_a_merge_but_no_mere_change_of_name():
    def renamed(**names):
        renames = [{"group": label, "name": name} for label, name in names.items()]
        return methods(*from_sample("bmt", {"grouping.order": (), "grouping.renames": renames}))

    assert "shown as" not in renamed(ALL="Lymphoblastic")
    assert "were merged as 'AML'" in renamed(**{"AML low risk": "AML", "AML high risk": "AML"})


def test_a_dropped_covariate_is_not_said_to_be_adjusted_for():
    rows = (f"{t},1,{'AB'[t % 2]},{t * 7 % 23}.5,{t * 7 % 23 + 100}.5,1.5" for t in range(1, 41))
    covariates = [{"column": name} for name in ("age", "later_age", "same")]
    section = cox_section(
        *from_csv(
            "time,status,arm,age,later_age,same\n" + "\n".join(rows),
            {"columns.time": "time", "grouping.columns": ("arm",), "cox.covariates": covariates},
        )
    )
    assert sentences(section).startswith("Adjusted for age, the hazard ratio")
    assert "later_age" not in section.methods[0]
    assert "The model left out later_age and same as constant or redundant." in section.methods
    assert "all but later_age and same in one model" in caption(section)


def test_the_subgroup_forest_says_that_it_is_unadjusted():
    assert caption(subgroups_section(*from_sample("bmt", BY_SEX))).startswith("Unadjusted")


def test_time_with_competing_events_censored_is_not_called_event_free():
    study = from_sample("bmt-relapse", {"effects.horizon": 1000})
    section = effects_section(*study)
    # R: summary(survfit(Surv(days, outcome != "Disease-free") ~ disease), rmean = 1000).
    free = table(section, "restricted-means-any-event").values
    assert_close(free["estimate"], [517.5712651, 720.7407407, 391.4222222])
    assert_close(free["std_error"], [63.42753311, 49.81612407, 56.21304702])
    assert "free of every event up to 1,000 days was 518 days" in sentences(section)
    censored = table(section, "restricted-means")
    assert "time to relapse (competing events censored)" in censored.title
    assert "event-free" not in (sentences(section) + censored.title + censored.footnote).lower()
    assert charts(section)[0].y.title.startswith("Freedom from relapse")
    assert "competing events as censoring" in charts(section)[0].caption
    assert "further time event-free" not in sentences(conditional_section(*study))


def test_a_median_past_follow_up_is_marked_wherever_it_is_given():
    text = "time,status\n1,1\n4,1\n" + "5,0\n" * 10
    study = from_csv(text, {"curves.estimator": "weibull", "parametric.family": "weibull"})
    curves = curves_section(*study)
    assert "(extrapolated)" in sentences(curves)
    assert "(extrapolated)" in sentences(model_section(*study))
    assert shown_rows(curves, "medians")[0][3].endswith(", extrapolated")
    within = curves_section(*from_sample("lung", {"curves.estimator": "weibull"}))
    assert "extrapolated" not in sentences(within)
