"""The risk table against a count of patients one by one, and the room that it is given."""

import numpy as np
import pytest

from survdash.render import screen
from survdash.render.screen.table import fit_columns
from survdash.sections.competing import competing_section
from survdash.sections.curves import curves_section
from tests.cohorts import charts, from_csv, from_sample, notes, with_choices

FULL = "at-risk-censored-events"
FORMS = ("at-risk", "at-risk-censored", FULL)
COLUMNS = {"columns.time": "time", "columns.event": "status", "columns.event_values": ["relapse"]}
COLUMNS |= {"grouping.columns": ["arm"], "columns.count": "n"}


def study(seed, *, late=False, competing=False, labels="ab", most=4, scale=1):
    """Whole times, so that many fall on a tick and on 0."""
    rng = np.random.default_rng(seed)
    size = 60 * len(labels)
    entry = rng.integers(0, 7, size) if late else np.full(size, -1)
    time = (entry + rng.integers(1, 12, size)) * scale
    status = rng.choice(["censored", "relapse", "died"][: 2 + competing], size)
    arm, counts = np.resize(list(labels), size), rng.integers(1, most, size)
    rows = list(zip(entry, time, status, arm, counts, strict=True))
    text = "entry,time,status,arm,n\n" + "\n".join(",".join(map(str, row)) for row in rows)
    choices = COLUMNS | ({"columns.entry": "entry"} if late else {})
    choices |= {"columns.competing_values": ["died"]} if competing else {}
    return rows, *from_csv(text, choices)


def counted(rows, arms, tick, place):
    def where(entry, time, status):
        return "waiting" if entry >= tick else "at risk" if time >= tick else status

    return sum(n for *patient, arm, n in rows if arm in arms and where(*patient) == place)


def numbers(block):
    return {row.label: [int(cell.replace(",", "")) for cell in row.cells] for row in block.rows}


@pytest.mark.parametrize("start", [0, 3])
@pytest.mark.parametrize("competing", [False, True])
@pytest.mark.parametrize("late", [False, True])
def test_every_patient_is_in_exactly_one_row_at_every_tick(late, competing, start):
    rows, cohort, plan = study(start, late=late, competing=competing)
    axis = {"time_axis.start": start, "time_axis.end": 24, "time_axis.tick_spacing": 2}
    plan = with_choices(plan, axis | {"curves.risk_rows": FULL})
    chart = charts(curves_section(cohort, plan))[0]
    brief = charts(curves_section(cohort, plan.changed("curves.risk_rows", "at-risk-censored")))[0]
    places = {"At risk": "at risk", "Censored": "censored", "Events": "relapse"}
    places |= {"Competing events": "died"} if competing else {}
    places |= {"Not yet entered": "waiting"} if late else {}
    assert chart.x.ticks[:2] == (start, start + 2)
    assert "add up to its size" in chart.caption
    for arm, block, line in zip("ab", chart.risk_table, brief.risk_table[0].rows, strict=True):
        expected = {
            label: [counted(rows, arm, tick, place) for tick in chart.x.ticks]
            for label, place in places.items()
        }
        assert (block.heading, numbers(block)) == (arm, expected)
        assert set(np.sum(list(numbers(block).values()), axis=0)) == {cohort.groups[arm].n}
        pairs = zip(expected["At risk"], expected["Censored"], strict=True)
        assert line.cells == tuple(f"{n} ({lost})" for n, lost in pairs)


def test_competing_risks_count_the_event_on_show_or_each_event():
    rows, cohort, plan = study(1, competing=True)
    plan = with_choices(plan, {"curves.risk_rows": FULL, "competing.cause": "died"})
    chart = charts(competing_section(cohort, plan))[0]
    shown = numbers(chart.risk_table[1])
    assert shown["Events"] == [counted(rows, "b", t, "died") for t in chart.x.ticks]
    assert shown["Competing events"] == [counted(rows, "b", t, "relapse") for t in chart.x.ticks]
    chart = charts(competing_section(cohort, plan.changed("competing.view", "causes")))[0]
    assert numbers(chart.risk_table[0]) == {
        label: [counted(rows, "ab", tick, label.lower()) for tick in chart.x.ticks]
        for label in ("At risk", "Censored", "relapse", "died")
    }


@pytest.mark.parametrize("most", [4, 30_000, 30_000_000])
@pytest.mark.parametrize(
    "labels", ["a", ["Chemoradiotherapy and then surgery", "術前化学療法後に根治的切除"]]
)
def test_the_screen_never_has_to_drop_a_tick(monkeypatch, labels, most):
    settings = []

    def watched(*arguments):
        settings.append(fit_columns(*arguments))
        return settings[-1]

    monkeypatch.setattr(screen, "fit_columns", watched)
    _, cohort, plan = study(0, labels=labels, most=most, scale=100)
    for form in FORMS:
        for spacing in (None, 50, 100):
            chosen = with_choices(plan, {"curves.risk_rows": form})
            section = curves_section(cohort, chosen.changed("time_axis.tick_spacing", spacing))
            chart = charts(section)[0]
            screen.screen_figure(chart, plan.style)
            assert settings[-1].every == 1
            if spacing is None:
                assert not settings[-1].stagger
            widened = spacing is not None and chart.x.ticks[1] != spacing
            assert ("would not fit" in notes(section)) == widened


def test_a_spacing_that_cannot_be_kept_becomes_a_multiple_and_is_said():
    section = curves_section(*from_sample("lung", {"time_axis.tick_spacing": 50}))
    assert "Ticks every 50 would not fit, so they are 100 apart." in notes(section)
