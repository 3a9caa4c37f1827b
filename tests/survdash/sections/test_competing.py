"""The Competing risks section. The numbers are R's, for the bmt data."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from survdash.sections.blocks.chart import Band, Line
from survdash.sections.competing import competing_section
from tests.cohorts import charts, from_csv, from_sample, notes, sentences, shown_rows, table
from tests.survengine.studies import assert_close
from tests.survengine.test_competing import REFERENCE
from tests.tolerances import OPTIMISED

BMT = REFERENCE["bmt"]
COLUMNS = {
    "columns.time": "time",
    "columns.event": "status",
    "columns.event_values": ("relapse",),
    "columns.competing_values": ("death",),
}
RATIOS = ["hazard_ratio", "conf_low", "conf_high", "p_value"]


def bmt(choices=None):
    return competing_section(*from_sample("bmt-relapse", choices))


def small(rows, choices=None, header="time,status,arm"):
    text = "\n".join([header, *rows.split()])
    return competing_section(*from_csv(text, COLUMNS | (choices or {})))


def test_incidence_and_the_overstatement_at_two_years():
    section = bmt({"competing.report_times": (730,), "competing.kaplan_meier": True})
    values, expected = table(section, "cumulative-incidence-at-times").values, BMT["two_years"]
    assert_close(values["estimate"], expected["incidence"])
    assert_close(values["one_minus_kaplan_meier"], expected["naive"])
    naive, right = expected["naive"][2], expected["incidence"][2]
    assert f"AML high risk: {naive:.1%} against {right:.1%}" in sentences(section)
    drawn = {layer.name: layer for layer in charts(section)[0].layers if isinstance(layer, Line)}
    for name, value in (("AML high risk", right), ("AML high risk, 1 − Kaplan-Meier", naive)):
        assert_close(drawn[name].y[drawn[name].x <= 730][-1], value)


def test_the_figure_names_the_test_of_the_chosen_cause():
    section = bmt()
    chart = charts(section)[0]
    assert chart.remarks == ("Gray's test p = 0.003",)
    assert [row.cells[0] for row in chart.risk_table[0].rows] == ["38", "54", "45"]
    assert [layer.step for layer in chart.layers if isinstance(layer, Band)] == [True] * 3
    assert_close(table(section, "gray-tests").values[["statistic", "p_value", "df"]], BMT["gray"])
    other = charts(bmt({"competing.cause": "Death in remission"}))[0]
    assert (other.title, other.remarks) == ("Death in remission", ("Gray's test p = 0.93",))


def test_strata_reach_the_test():
    section = bmt({"competing.strata": ("sex",)})
    values = table(section, "gray-tests").values
    assert_close(values[["statistic", "p_value", "df"]], BMT["stratified"])
    assert "stratified by sex" in sentences(section)


@pytest.mark.parametrize("ties", ["efron", "breslow"])
def test_cause_specific_ratios(ties):
    values = table(bmt({"methods.ties": ties}), "cause-specific-hazard-ratios").values
    assert values["events"].tolist() == [12, 9, 21, 12, 16, 13]
    assert_allclose(values[values["group"] != "ALL"][RATIOS], BMT["cox"][ties], rtol=OPTIMISED)


def test_ratios_follow_the_reference_group():
    section = bmt({"grouping.reference": "AML high risk"})
    values = table(section, "cause-specific-hazard-ratios").values
    assert values["group"][:2].tolist() == ["AML high risk", "ALL"]
    assert_allclose(values["hazard_ratio"][1], 1 / BMT["cox"]["efron"][1][0], rtol=OPTIMISED)


def test_all_causes_for_all_patients():
    section = bmt({"competing.view": "causes", "competing.report_times": tuple(BMT["times"])})
    values = table(section, "cumulative-incidence-at-times").values
    for column, expected in BMT["curves"]["log"].items():
        assert_close(values[column], np.ravel(expected))
    chart = charts(section)[0]
    assert [entry.label for entry in chart.legend] == ["Relapse", "Death in remission"]
    assert not chart.remarks


def test_without_groups_both_causes_are_drawn():
    choices = {"competing.kaplan_meier": True, "competing.report_times": (4,)}
    section = small("1,death 2,death 3,relapse 4,relapse", choices, "time,status")
    assert "100.0% against 50.0%, about 50 percentage points" in sentences(section)
    assert shown_rows(section, "competing-outcomes") == [["All patients", "4", "2", "2", "0"]]


def test_a_group_without_the_event_gets_no_ratio():
    rows = "1,relapse,a 3,relapse,a 5,death,a 7,alive,a 2,death,b 4,death,b 6,alive,b"
    section = small(rows, {"grouping.columns": ("arm",)})
    assert shown_rows(section, "cause-specific-hazard-ratios")[1][2:4] == ["0", "not estimable"]
    assert "b: No one had the event 'relapse'" in notes(section)


def test_a_reference_without_the_event_gives_no_ratio():
    rows = "1,relapse,b 3,relapse,b 5,death,b 7,alive,b 2,death,a 4,death,a 6,alive,a"
    section = small(rows, {"grouping.columns": ("arm",)})
    assert shown_rows(section, "cause-specific-hazard-ratios")[1][2:4] == ["2", "not estimable"]


def test_a_horizon_censors_later_events_of_every_cause():
    rows = "1,relapse,a 2,death,a 5,death,a 6,relapse,a 7,death,b 8,relapse,b"
    section = small(rows, {"grouping.columns": ("arm",), "timescale.horizon": 4})
    expected = [["a", "4", "1", "1", "2"], ["b", "2", "0", "0", "2"]]
    assert shown_rows(section, "competing-outcomes") == expected


def test_a_missing_stratum_column_leaves_the_curves():
    section = bmt({"competing.strata": ("centre",)})
    assert notes(section).count("The file has no column") == 1
    assert len(charts(section)[0].legend) == 3


def test_delayed_entry_keeps_the_ratios_and_explains_the_missing_test():
    rows = "1,relapse,a,0 5,relapse,a,2 6,death,a,0 2,relapse,b,0 4,death,b,1 7,alive,b,3"
    choices = {"grouping.columns": ("arm",), "columns.entry": "entry"}
    section = small(rows, choices, "time,status,arm,entry")
    assert "entered late" in notes(section)
    assert not charts(section)[0].remarks
    assert table(section, "cause-specific-hazard-ratios").values["hazard_ratio"].count() == 2


@pytest.mark.parametrize("view", ["groups", "causes"])
def test_the_thin_tail_is_dashed_or_cut(view):
    cohort, plan = from_sample("bmt-relapse", {"competing.view": view, "competing.bands": False})
    times = sorted((cohort.groups["ALL"] if view == "groups" else cohort.data).time)
    # After this exit, fewer than a tenth of 38, or of 137, are left.
    start = times[-4] if view == "groups" else times[-14]
    dashed, cut = (
        charts(competing_section(cohort, plan.changed("curves.tail", tail)))[0]
        for tail in ("dash", "cut")
    )
    solid, thin = dashed.layers[:2]
    assert (solid.x[-1], thin.x[0], thin.x[-1], thin.dash) == (start, start, times[-1], "dash")
    assert cut.layers[0].x[-1] == start
    assert "Curves are dashed once" in dashed.caption
    assert "Curves stop once" in cut.caption
