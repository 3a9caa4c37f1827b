"""What makes a redraw quick must not change what is seen."""

import sys

import numpy as np
import pytest

from benchmarks.classroom_pupil import Pupil
from benchmarks.classroom_tab import RefusedError, Tab
from survdash.samples import sample

# Each stroke of each crowd: its middle in the data's units, and how it ends.
_STROKES = """chart => [...chart.querySelectorAll('.shapelayer path')].flatMap(path => {
    const {xaxis, yaxis} = chart._fullLayout, cap = getComputedStyle(path).strokeLinecap;
    return [...path.getAttribute('d').matchAll(/M([^,]+),([^V]+)V([^M]+)/g)].map(([, x, a, b]) =>
        [xaxis.p2d(x - xaxis._offset), yaxis.p2d((+a + +b) / 2 - yaxis._offset), cap]);
})"""


def strokes(dashboard):
    x, y, caps = zip(
        *dashboard.page.locator(".js-plotly-plot").first.evaluate(_STROKES), strict=True
    )
    return np.array(x), np.array(y), set(caps)


def test_a_crowd_of_censor_marks_sits_on_the_curve(dashboard):
    time = np.arange(1, 201)
    dashboard.open()
    dashboard.upload("a.csv", ("days,died\n" + "".join(f"{t},{t % 2}\n" for t in time)).encode())
    dashboard.go("Survival curves")
    x, y, caps = strokes(dashboard)
    assert x == pytest.approx(time[1::2], abs=0.02)
    assert y == pytest.approx(np.cumprod(1 - 1 / (201 - time[::2])), abs=2e-4)
    assert caps == {"butt"}


def test_a_crowd_of_dots_is_round_and_can_be_read(dashboard):
    dashboard.open()
    dashboard.click(sample("lung").title)
    dashboard.go("Cox regression")
    dashboard.click("Check the model")
    x, y, caps = strokes(dashboard)
    (points,) = [trace for trace in dashboard.traces() if trace.get("meta") == "marks"]
    assert (len(x), caps) == (165, {"round"})
    assert x == pytest.approx(points["x"], abs=1e-4)
    assert y == pytest.approx(points["y"], abs=2e-3)
    crowd = dashboard.page.locator(".shapelayer path").first.bounding_box()
    dashboard.page.mouse.move(crowd["x"] + crowd["width"] / 2, crowd["y"] + crowd["height"] - 20)
    assert "Residual" in dashboard.page.locator(".hovertext").text_content()


def test_a_choice_redraws_the_analysis_alone_and_lets_its_old_downloads_go(server):
    tab, pupil = Tab(server.port), Pupil(1, 100)
    tab.upload(pupil.file_name, pupil.content)
    tab.go("Survival curves")
    before = tab.choose("Method", "Weibull")
    reply = tab.choose("Method", "Kaplan-Meier")
    assert pupil.read_back in reply.text
    assert not reply.of_kind("page_link")
    assert pupil.labels[0].encode() in tab.fetch(tab.download_address())
    # The last button, for the model's parameters, has no successor to take its place.
    tab.reply.elements[:] = before.of_kind("download_button")[-1:]
    with pytest.raises(RefusedError):
        tab.download_address()
    tab.close()


def test_a_choice_made_during_a_long_fit_takes_its_place(fresh_server, new_dashboard):
    slow = (sys.executable, "-m", "tests.browser.slow_server")
    dashboard = new_dashboard(fresh_server(command=slow))
    page = dashboard.page
    dashboard.open()
    dashboard.click(sample("aml").title)
    dashboard.go("Survival curves")
    page.get_by_role("combobox", name="Method").click()
    page.get_by_role("option", name="Nelson-Aalen").click()
    page.get_by_text("Working…").wait_for()
    page.get_by_role("combobox", name="Method").click()
    page.get_by_role("option", name="Weibull").click()
    page.get_by_text("Weibull model").first.wait_for()
    assert "Nelson-Aalen" not in dashboard.text()
