"""What makes a click quick, on every analysis topic. benchmarks/dashboard.py does the timing."""

import inspect
import io
import json
import sys
import threading
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

import survengine as se
from benchmarks.dashboard_study import PLACES, PLAN, registry_csv
from survdash.cohort import variables
from survdash.cohort.build import build_cohort
from survdash.intake.files.read import read_table
from survdash.resources import APP_SCRIPT
from survdash.sections.shared.cox.model import adjusted_model
from survdash.ui import menu, show, state

ROWS = 1000
LOOKS = {
    "style.palette": "black-and-white",
    "style.percent": False,
    "curves.risk_rows": "at-risk-censored-events",
    "curves.censor_marks": False,
    "curves.median_guides": False,
    "curves.tail": "dash",
    **{f"{part}.bands": False for part in ("curves", "competing", "hazard", "cox_curves")},
}
# It looks up counts at the new ticks, in a table that the data already hold.
LOOK_UPS = {"risk_table"}
ENGINE = [getattr(se, name) for name in set(se.__all__) - LOOK_UPS]
WORK = [
    *filter(inspect.isfunction, ENGINE),
    read_table,
    build_cohort,
    variables.read_numbers.__wrapped__,
    variables.read_categories.__wrapped__,
]
everywhere = pytest.mark.parametrize("place", PLACES, ids=lambda place: place.name)


@pytest.fixture(scope="module")
def registry():
    content = registry_csv(ROWS)
    return content, read_table(content, "registry.csv")


@pytest.fixture
def calls():
    """Of the functions in WORK, by whatever name they were imported."""
    counted, names = Counter(), {inspect.unwrap(f).__code__: f.__name__ for f in WORK}

    def count(frame, *_):
        if frame.f_code in names:
            counted[names[frame.f_code]] += 1

    before = threading.gettrace()
    threading.settrace(count)
    yield counted
    threading.settrace(before)


@pytest.fixture(autouse=True)
def _process_left_as_it_was(monkeypatch):
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])


def opened(place, registry):
    app = AppTest.from_file(APP_SCRIPT, default_timeout=120)
    app.session_state["workspace"] = state.Workspace(*registry, PLAN)
    app.session_state[f"topic:{place.page.title}"] = place.topic
    return drawn(app.switch_page(place.page.script))


def drawn(app):
    app.run()
    assert not app.exception
    assert not [part for part in app.get("html") if 'sd-problem"' in part.proto.body]
    return app


def tables(app):
    return [part.proto.body for part in app.get("html") if "<table>" in part.proto.body]


@everywhere
def test_a_change_of_look_neither_refits_nor_rereads(place, registry, calls):
    app = opened(place, registry)
    assert calls["build_cohort"] == 1
    assert calls.keys() & set(se.__all__)
    if place.topic:
        assert app.get("button_group")[0].value == place.topic
        titles = [other.topic for other in PLACES if other.page == place.page]
        assert app.get("button_group")[0].options == titles

    calls.clear()
    workspace = app.session_state["workspace"]
    for path, value in LOOKS.items():
        workspace.plan = workspace.plan.changed(path, value)
    for fold in app.get("expander"):
        app.session_state[fold.key] = True
    for chart in app.get("plotly_chart")[:1]:
        for tool in ("Export", "Edit figure"):
            app.session_state[f"{tool}:{chart.key.removeprefix('chart:')}"] = True
    drawn(app)
    assert calls == {}

    axis = {"start": 100, "end": 2000, "tick_spacing": 300}
    workspace.plan = workspace.plan.changed("time_axis", axis).changed("export.kind", "png")
    if app.get("plotly_chart"):
        next(box for box in app.text_input if box.label == "Title").set_value("Typed title")
        assert "Typed title" in drawn(app).get("plotly_chart")[0].proto.spec
    # The table of residual life has a row for each tick, so new ticks ask for new numbers.
    assert calls.keys() <= {"restricted_mean_residual_life"}


@pytest.mark.parametrize("topic", ["Hazard ratios", "Predicted curves", "Check the model"])
def test_a_new_confidence_level_shows_a_cox_model_as_if_fitted_at_that_level(
    topic, registry, calls
):
    place = next(place for place in PLACES if place.topic == topic)
    app = opened(place, registry)
    before, workspace = app.get("plotly_chart")[0].proto.spec, app.session_state["workspace"]
    calls.clear()
    workspace.plan = workspace.plan.changed("methods.conf_level", 0.8)
    assert drawn(app).get("plotly_chart")[0].proto.spec != before
    assert calls.keys() <= {"predicted_survival"}
    model = adjusted_model(workspace.cohort(), workspace.plan)
    afresh = se.fit_cox(model.data, model.covariates, conf_level=0.8)
    pd.testing.assert_frame_equal(model.fit.to_frame(), afresh.to_frame(), check_exact=True)
    assert model.fit.concordance == afresh.concordance


def test_a_renamed_group_reaches_the_figure_without_reading_the_file_again(registry, calls):
    app = opened(PLACES[0], registry)
    workspace = app.session_state["workspace"]
    calls.clear()
    names = [{"group": workspace.cohort().labels[0], "name": "New name"}]
    workspace.plan = workspace.plan.changed("grouping.renames", names)
    assert "New name" in drawn(app).get("plotly_chart")[0].proto.spec
    assert "read_table" not in calls


def test_a_figure_is_marked_as_new_only_when_it_is(registry):
    def layout():
        return json.loads(drawn(app).get("plotly_chart")[0].proto.spec)["layout"]

    app = opened(PLACES[0], registry)
    first = layout()
    assert "template" not in first
    assert layout()["datarevision"] == first["datarevision"]
    workspace = app.session_state["workspace"]
    workspace.plan = workspace.plan.changed("methods.conf_level", 0.9)
    assert layout()["datarevision"] != first["datarevision"]


def test_every_analysis_page_is_covered():
    assert {place.page for place in PLACES} == set(menu.MENU["Analyse"]) - {menu.DATA}


@pytest.mark.parametrize(
    ("page", "name"),
    [(menu.CURVES, "survival-estimates"), (menu.COMPETING, "cumulative-incidence-estimates")],
)
def test_a_long_table_is_paged_and_complete_in_its_download(registry, monkeypatch, page, name):
    downloads = {}
    monkeypatch.setattr(
        show.st, "download_button", lambda _, data, file, *__, **___: downloads.update({file: data})
    )
    app = opened(next(place for place in PLACES if place.page == page), registry)
    app.session_state[f"fold:{name}"] = True
    first = tables(drawn(app))[-1]
    app.session_state[f"fold:{name}"] = True
    app.session_state[f"page:{name}:{ROWS // show.ROWS_PER_PAGE}"] = 2
    second = tables(drawn(app))[-1]
    assert first != second
    assert first.count("<tr>") == second.count("<tr>") == 1 + show.ROWS_PER_PAGE
    saved = pd.read_csv(io.BytesIO(downloads[f"{name}.csv"]()))
    days = pd.read_csv(io.BytesIO(registry[0]))["days"]
    np.testing.assert_array_equal(np.sort(saved["time"]), np.sort(days))
