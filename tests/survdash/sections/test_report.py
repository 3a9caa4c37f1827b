import json
import re
from dataclasses import replace
from pathlib import Path
from typing import get_args

import pytest

from survdash.plan.report import AnalysisKey
from survdash.samples import all_samples
from survdash.sections.blocks.figure_text import subjects
from survdash.sections.blocks.section import ResultTable, Sentence
from survdash.sections.catalogue import ANALYSES, chosen_analyses
from survdash.sections.report import build_report
from survdash.sections.report.results import FAILED, result_section
from tests.cohorts import charts, from_csv, from_sample, notes, sentences, shown_rows, table

FROM_R = json.loads((Path(__file__).parents[2] / "reference/baseline.json").read_text())
COLUMNS = {"columns.time": "t", "columns.event": "dead", "columns.event_values": ["1"]}


def parts(cohort, plan):
    return {section.title: section for section in build_report(cohort, plan).sections}


def test_the_keys_are_those_that_a_saved_analysis_accepts():
    assert tuple(one.key for one in ANALYSES) == get_args(AnalysisKey)


@pytest.mark.parametrize(
    ("name", "choices", "keys"),
    [
        ("lung", {}, ["curves", "test"]),
        ("lung", {"cox.covariates": [{"column": "age"}]}, ["curves", "test", "cox"]),
        ("lung", {"grouping.columns": []}, ["curves"]),
        ("bmt-relapse", {}, ["curves", "test", "competing-risks"]),
        ("bcdeter", {}, ["curves"]),
        ("lung", {"report.analyses": []}, []),
    ],
)
def test_the_default_suits_the_data(name, choices, keys):
    assert [one.key for one in chosen_analyses(*from_sample(name, choices))] == keys


def test_the_baseline_table_is_rs():
    chosen = {"report.baseline": ["meal_calories", "weight_loss_lb", "ecog"]}
    patients = parts(*from_sample("lung", chosen))["Patients"]
    values = table(patients, "baseline").values.set_index(["statistic", "variable"]).sort_index()
    for prefix, group in {"group_1": "Male", "group_2": "Female", "all": "all"}.items():
        own, expected = values.filter(like=f"{prefix}_"), FROM_R[group]
        for name in ("meal_calories", "weight_loss_lb"):
            found = own.loc[("median", name), [f"{prefix}_{q}" for q in ("q1", "median", "q3")]]
            assert found.to_numpy().ravel().tolist() == pytest.approx(expected[name], abs=1e-8)
        counts = own[f"{prefix}_n"]
        assert counts.loc[["count"]].tolist() == expected["ecog"]
        assert (
            counts.loc[[("missing", "meal_calories")]].item() == expected["meal_calories_missing"]
        )


def test_the_baseline_table_honours_counts_and_hides_a_group_of_one():
    text = "t,dead,arm,n,stage,age\n1,1,A,3,I,50\n2,0,A,1,II,70\n3,1,A,2,,x\n4,1,B,1,I,93.5\n"
    choices = {"columns.count": "n", "grouping.columns": ["arm"]}
    choices["report.baseline"] = ["stage", "age"]
    patients = parts(*from_csv(text, COLUMNS | choices))["Patients"]
    assert shown_rows(patients, "baseline") == [
        ["stage: I", "3 (75.0%)", "4 (80.0%)"],
        ["stage: II", "1 (25.0%)", "1 (20.0%)"],
        ["stage, missing", "2", "2"],
        ["age, median", "50 (50 to 55)", "50 (50 to 70)"],
        ["age, missing", "2", "2"],
    ]
    assert "'age' is not a number in 1 row" in notes(patients)


def test_the_flow_adds_up_and_counts_exclusions_by_kind():
    text = "t,dead,site\n1,1,a\n2,0,a\n-3,1,a\n-4,1,a\n,1,a\n6,1,b\n"
    found = parts(*from_csv(text, COLUMNS | {"selection.filters": ["site=a"]}))
    assert shown_rows(found["Patients"], "patient-flow") == [
        ["Read", "6"],
        ["Filtered out", "1"],
        ["Excluded", "3"],
        ["Excluded: time is negative", "2"],
        ["Excluded: time is missing", "1"],
        ["Used", "2"],
    ]
    assert "restricted to patients for whom site is 'a'" in sentences(found["Methods"])


def test_the_landmark_and_the_horizon_are_accounted_for():
    found = parts(*from_sample("lung", {"timescale.landmark": 30, "timescale.horizon": 500}))
    assert "218 were used and 10 were filtered out" in sentences(found["Patients"])
    assert "The landmark left out 10 patients" in notes(found["Notices about the data"])
    assert "horizon shortened the follow-up of 41" in notes(found["Notices about the data"])


def test_a_failure_is_named_and_stops_nothing_else():
    choices = {"report.analyses": ["competing-risks", "cox", "rates"]}
    found = parts(*from_sample("aml", choices | {"cox.covariates": [{"column": "gone"}]}))
    assert notes(found["Competing risks"]) == f"{FAILED} It needs a competing event."
    assert notes(found["Cox regression"]).startswith(FAILED)
    assert "Cox" not in sentences(found["Methods"])
    assert "The rate ratio" in sentences(found["Event rates"])


def test_a_fault_does_not_put_its_message_in_the_report():
    def broken(cohort, plan):
        raise KeyError("MRN-1")

    section = result_section(*from_sample("aml"), replace(ANALYSES[0], build=broken))
    assert notes(section) == f"{FAILED} An unexpected fault in survdash stopped it."


def test_a_test_without_the_curves_still_opens_on_an_estimate():
    found = parts(*from_sample("aml", {"report.analyses": ["test"]}))
    assert "31 weeks (95% CI 18 to not reached)" in found["Test between groups"].blocks[0].text
    assert "Kaplan-Meier" in sentences(found["Methods"])


def test_figures_have_the_users_titles():
    cohort, plan = from_sample("aml")
    (chart,) = charts(parts(cohort, plan)["Survival curves"])
    typed = {"figure": chart.name, "part": "x", "subject": subjects(chart)["x"], "text": "Weeks on"}
    (chart,) = charts(parts(cohort, plan.changed("style.texts", [typed]))["Survival curves"])
    assert chart.x.title == "Weeks on"


CARELESS = re.compile(
    r"\bno (?:significant )?(?:difference|effect)|did not differ|\bdiffered\b|significan"
    r"|\bcaus(?:ed|es|ing)\b|\bled to|\bdue to|\bimprov|\bprolong|\breduc|\bprotect|\bproves\b"
    r"|\bpage\b|\bclick|\byour?\b|\bchoose\b|, try\b|\breport the\b|\bnan\b|\bNone\b",
    re.IGNORECASE,
)


@pytest.mark.parametrize("name", [study.name for study in all_samples()])
def test_every_sample_reads_like_a_paper(name):
    cohort, plan = from_sample(name)
    if name == "lung":
        plan = plan.changed("subgroups.variables", [{"column": "age"}])
        plan = plan.changed("cox.covariates", [{"column": "age"}, {"column": "ecog"}])
    ticked = [one for one in ANALYSES if one.applies(cohort, plan)]
    found = parts(cohort, plan.changed("report.analyses", [one.key for one in ticked]))
    for section in found.values():
        assert FAILED not in notes(section)
        for block in section.blocks:
            assert not (isinstance(block, ResultTable) and block.patient_rows)
            for text in (getattr(block, part, "") for part in ("text", "caption", "footnote")):
                assert not CARELESS.search(text), text

    methods = re.split(r"(?<=\.) (?=[A-Z])", sentences(found["Methods"]))
    assert len(methods) == len(set(methods))
    assert all(sentence[0].isupper() for sentence in methods)

    # These judge a model or follow the curves' estimates, and have none of their own.
    without_estimate = {"test", "cox-checks", "parametric-families"}
    for analysis in (one for one in ticked if one.key not in without_estimate):
        opening = found[analysis.title].blocks[0]
        assert isinstance(opening, Sentence), analysis.key
        before_any_test = re.split(r"\bp [=<>]", opening.text)[0]
        assert re.search(r"95% CI|between \d", before_any_test), opening.text
