import pytest

from survdash.sections.catalogue import ANALYSES
from survdash.sections.cox import cox_section
from survdash.sections.cox.predicted import predicted_section
from survdash.sections.shared.later_start import is_spoiled_by_a_gap, later_start
from tests.cohorts import charts, from_csv, from_sample, table


@pytest.mark.parametrize("key", ["curves", "hazard", "life-table", "parametric-model"])
def test_the_proposed_start_closes_the_gap_among_the_channing_men(key):
    build = next(analysis.build for analysis in ANALYSES if analysis.key == key)
    cohort, plan = from_sample("channing")
    assert is_spoiled_by_a_gap(build(cohort, plan))
    # The first two men die at 777 and 781 months, and the third enters at 782.
    assert later_start(cohort) == 782
    cohort, plan = from_sample("channing", {"timescale.landmark": 782})
    assert later_start(cohort) is None
    assert not is_spoiled_by_a_gap(build(cohort, plan))


def test_a_start_that_would_lose_a_group_is_not_proposed():
    text = "entry,time,event,arm\n0,1,1,A\n4,6,1,A\n4,7,0,A\n4,8,1,A\n0,3,1,B\n"
    choices = {"columns.entry": "entry", "columns.time": "time", "grouping.columns": ("arm",)}
    assert later_start(from_csv(text, choices)[0]) is None
    assert later_start(from_csv(text + "0,9,0,B\n", choices)[0]) == 4


def test_cox_pages_allow_for_delayed_entry():
    cohort, plan = from_sample("channing")
    ratios = table(cox_section(cohort, plan), "hazard-ratios").values
    # R: coxph(Surv(entry_age_months, exit_age_months, status == "Died") ~ sex)
    assert ratios["unadjusted_coef"][1] == pytest.approx(-0.3162577707, rel=1e-6)
    predicted = predicted_section(cohort, plan)
    assert "first entry (733 months)" in charts(predicted)[0].caption
    assert table(predicted, "predicted-survival").values["time"].min() > 733
