"""A reference without events gives no ratios, so another is suggested."""

import pytest

from survdash.plan.cox import Covariate
from survdash.sections.blocks.section import Note, ResultTable
from survdash.sections.competing import competing_section
from survdash.sections.cox import cox_section
from survdash.sections.curves import curves_section
from survdash.sections.proportionality import proportionality_section
from survdash.sections.rates import rates_section
from survdash.sections.subgroups import subgroups_section
from tests.cohorts import from_csv, notes
from tests.command import analyzed, refused

CSV = (
    "months,died,grade\n30,0,a\n31,0,a\n4,1,b\n8,1,b\n12,0,b\n21,1,b\n"
    "1,1,c\n6,1,c\n7,1,c\n10,0,c\n15,1,c\n"
)
GROUPED = {"grouping.columns": ("grade",), "curves.hazard_ratio": True}
SUGGESTION = "With 'c' as the reference instead"
# R's coxph, on the patients of b and c.
B_AGAINST_C = 0.504958205


def remedies(section):
    return [b.remedy for b in section.blocks if isinstance(b, Note) and b.remedy]


@pytest.mark.parametrize(
    "build",
    [cox_section, curves_section, rates_section, proportionality_section, subgroups_section],
)
def test_every_ratio_of_groups_suggests_the_group_with_most_events(build):
    section = build(*from_csv(CSV, GROUPED))
    assert SUGGESTION in notes(section)
    (remedy,) = remedies(section)
    assert not remedies(build(*from_csv(CSV, GROUPED | {remedy.path: remedy.value})))


@pytest.mark.parametrize("choices", [GROUPED, {"cox.covariates": [Covariate(column="grade")]}])
def test_the_remedy_gives_the_ratio(choices):
    (remedy,) = remedies(cox_section(*from_csv(CSV, choices)))
    section = cox_section(*from_csv(CSV, choices | {remedy.path: remedy.value}))
    values = next(block.values for block in section.blocks if isinstance(block, ResultTable))
    ratios = values.set_index("level")["unadjusted_hazard_ratio"]
    assert ratios["b"] == pytest.approx(B_AGAINST_C, rel=1e-6)


def test_a_competing_event_is_no_event_of_the_chosen_kind():
    choices = {"columns.event_values": ("1",), "columns.competing_values": ("2",)}
    section = competing_section(*from_csv(CSV.replace("30,0", "30,2"), GROUPED | choices))
    assert SUGGESTION in notes(section)


def test_nothing_is_suggested_when_no_reference_would_help():
    two_groups = CSV.replace(",c", ",b")
    assert not remedies(cox_section(*from_csv(two_groups, GROUPED)))


@pytest.mark.parametrize(
    "flags", [("--covariate", "grade"), ("--group", "grade", "--include", "cox")]
)
def test_the_command_keeps_the_suggestion(tmp_path, flags):
    (file := tmp_path / "a.csv").write_text(CSV)
    cox = analyzed(file, *flags)["analyses"][-1]
    assert SUGGESTION in " ".join(cox["notices"])


def test_the_command_can_follow_the_suggestion_for_a_covariate(tmp_path):
    (file := tmp_path / "a.csv").write_text(CSV)
    cox = analyzed(file, "--covariate", "grade", "--reference", "c")["analyses"][-1]
    ratios = {row["level"]: row["unadjusted_hazard_ratio"] for row in cox["tables"][0]["rows"]}
    assert ratios["b"] == pytest.approx(B_AGAINST_C, rel=1e-6)
    assert "'d'" in refused(file, "--covariate", "grade", "--reference", "d")
