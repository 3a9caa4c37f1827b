"""Exclusions that depend on the outcome are a stop, or a warning with the direction of the bias."""

import pytest

from survdash.cohort.build import build_cohort
from survdash.errors import ChoiceNeededError, InputError
from survdash.sections.report import data_notices
from tests.survdash.intake.infer.audit import DATES, DAYS, DIED, after, changed, coded, read, sheet
from tests.survdash.intake.tables import plan_of, table_of

STATUS = {"status": coded("Dead", "Alive")}


def test_losing_early_deaths_makes_survival_look_better():
    cohort = read({"days": changed(DAYS, p1="<1", p2="<1", p4="<1"), **STATUS})
    said = (
        "3 of the 16 rows with the event and 0 of the 8 without it, so survival is likely to look"
    )
    assert f"{said} better" in cohort.notices[0]
    assert f"{said} better" in data_notices(cohort)[0]


def test_losing_survivors_makes_survival_look_worse():
    cohort = read({"days": changed(DAYS, p0="", p3=""), **STATUS})
    assert "look worse" in cohort.notices[0]


def test_even_losses_raise_no_warning():
    assert read({"days": changed(DAYS, p0="", p1="", p2=""), **STATUS}).notices == ()


def test_losing_every_survivor_is_a_stop():
    days = [day if died else "" for day, died in zip(DAYS, DIED, strict=True)]
    plan = plan_of(time="days", event="status", event_values=("Dead",))
    with pytest.raises(ChoiceNeededError, match=r"8 of the 8 without it.*look worse") as stop:
        build_cohort(sheet({"days": days, **STATUS}), plan)
    assert stop.value.flag == "--last-seen"


def test_an_unknown_date_of_death_for_every_survivor_is_a_stop():
    with pytest.raises(ChoiceNeededError, match="look worse"):
        read({**DATES, "Date of death": after(DAYS, DIED, "unknown")})


def test_weights_are_refused_as_counts():
    table = table_of("t,dead,weight|1,1,0.5|2,1,1.7|3,0,2|4,1,1")
    with pytest.raises(InputError, match=r"fractions such as 0\.5"):
        build_cohort(table, plan_of(time="t", event="dead", event_values=("1",), count="weight"))


def test_beside_blanks_an_unknown_date_of_death_is_a_lost_death():
    deaths = changed(DATES["Date of death"], p1="unknown", p2="?")
    assert "look better" in read({**DATES, "Date of death": deaths}).notices[0]
