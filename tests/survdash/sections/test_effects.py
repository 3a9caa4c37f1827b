import numpy as np
import pytest

from survdash.errors import InputError
from survdash.render.screen import screen_figure
from survdash.sections.blocks.chart import Band
from survdash.sections.conditional import conditional_section
from survdash.sections.effects import effect_times, effects_section
from tests.cohorts import charts, from_csv, from_sample, notes, sentences, shown_rows, table
from tests.survengine.studies import assert_close
from tests.survengine.test_effects import R

DELAYED = "entry,time,status,arm\n1,2,1,A\n1,5,1,A\n1,8,0,A\n3,4,1,B\n3,9,0,B\n"
ROLES = {"columns.time": "time", "columns.entry": "entry", "grouping.columns": ("arm",)}


def test_sentence_table_and_shaded_areas_give_rs_means():
    section = effects_section(*from_sample("drug6mp", {"effects.horizon": 18}))
    expected = sorted(mean for mean, _ in R["drug6mp"]["area"])
    assert_close(sorted(table(section, "restricted-means").values["estimate"]), expected)
    bands = [layer for layer in charts(section)[0].layers if isinstance(layer, Band)]
    assert_close(sorted(np.diff(band.x) @ band.high[:-1] for band in bands), expected)
    assert "14.9 weeks (95% CI 12.8 to 16.9)" in sentences(section)


def test_contrasts_follow_the_reference_group():
    choices = {"effects.horizon": 36, "grouping.reference": "Nonmaintained"}
    section = effects_section(*from_sample("aml", choices))
    assert "Maintained minus Nonmaintained, was 6.27 weeks" in sentences(section)
    differences = [row[3] for row in shown_rows(section, "restricted-means")]
    assert sorted(differences) == ["6.27 (−2.81 to 15.4)", "reference"]


@pytest.mark.parametrize("name", ["aml", "bmt", "drug6mp", "lung"])
def test_default_times_lie_inside_every_groups_follow_up(name):
    cohort, plan = from_sample(name)
    when = effect_times(cohort, plan)
    assert 0 < when.time < when.horizon <= min(d.time.max() for d in cohort.groups.values())


def test_horizon_past_follow_up_is_explained_and_not_shaded():
    section = effects_section(*from_sample("lung", {"effects.horizon": 2000}))
    assert "Choose a time no later than" in notes(section)
    assert "Restricted mean" not in sentences(section)
    assert not any(isinstance(layer, Band) for layer in charts(section)[0].layers)


def test_one_group_gets_its_restricted_mean():
    section = effects_section(*from_csv("time,status\n1,1\n2,1\n3,1\n4,1", {"effects.horizon": 4}))
    assert shown_rows(section, "restricted-means") == [["All patients", "1", "2.50 (1.40 to 3.60)"]]


def test_delayed_entry_says_what_the_area_means():
    section = effects_section(*from_csv(DELAYED, ROLES | {"effects.horizon": 7}))
    assert "from time 3 to time 7 among patients still event-free at time 3" in sentences(section)
    assert_close(table(section, "restricted-means").values["estimate"], [3, 2.5])


def test_conditional_section_gives_rs_numbers():
    r = R["aml"]
    choices = {"conditional.start": r["start"], "conditional.horizon": 36, "grouping.columns": ()}
    section = conditional_section(*from_sample("aml", choices))
    last = table(section, "conditional-survival").values.iloc[-1]
    assert_close(last[["estimate", "std_error", "conf_low", "conf_high"]], r["conditional"]["log"])
    lives = table(section, "residual-life").values.set_index("time")
    assert_close(lives.loc[r["start"], ["estimate", "std_error"]], r["residual"])
    assert "19.8 weeks (95% CI 16.0 to 23.6)" in sentences(section)


def test_a_start_outside_follow_up_is_explained():
    section = conditional_section(*from_csv(DELAYED, ROLES | {"conditional.start": 2}))
    assert "B: No one is at risk just after time 2" in notes(section)
    assert "for B" not in sentences(section)
    with pytest.raises(InputError, match="Follow-up ends at 161 weeks"):
        conditional_section(*from_sample("aml", {"conditional.start": 200}))


@pytest.mark.parametrize("build", [effects_section, conditional_section])
@pytest.mark.parametrize("rows", ["5,0,A\n6,0,B\n7,1,B", "0,1,A\n0,0,A\n3,1,B\n4,0,B"])
def test_thin_data_are_drawn_with_a_warning(build, rows):
    cohort, plan = from_csv(f"time,status,arm\n{rows}", {"grouping.columns": ("arm",)})
    section = build(cohort, plan)
    assert "A: " in notes(section)
    assert all(screen_figure(chart, plan.style, dark=False) for chart in charts(section))


def test_residual_life_warns_of_a_gap_before_the_chosen_start():
    text = "entry,time,status,arm\n0,1,1,A\n2,5,1,A\n2,6,0,A\n"
    choices = ROLES | {"conditional.start": 3, "conditional.horizon": 6}
    section = conditional_section(*from_csv(text, choices))
    assert "No one is left at risk after time 1" in notes(section)
    assert table(section, "residual-life").values["estimate"].notna().all()
