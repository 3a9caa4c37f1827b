"""From an upload to curves and a test. The numbers are R's, for the aml and lung data."""

import io
import math
from pathlib import Path

import pandas as pd
import pytest

AML = (Path(__file__).parents[2] / "datasets" / "aml.csv").read_bytes()
LUNG = "Advanced lung cancer"

_CENTRES = """query => [...document.querySelectorAll(query)].map(text => {
    const box = text.getBoundingClientRect();
    return [text.textContent, box.left + box.width / 2];
})"""


def curve(dashboard, name):
    return next(t for t in dashboard.traces() if t.get("meta") == "line" and t["name"] == name)


def test_upload_curves_test_and_download(dashboard):
    dashboard.open().upload("trial.csv", AML)
    assert "5 censored, 0 excluded" in dashboard.text()
    dashboard.go("Survival curves")
    maintained = curve(dashboard, "Maintained")
    assert maintained["line"]["shape"] == "hv"
    assert maintained["x"] == [0, 9, 13, 18, 23, 31, 34, 48, 161]
    assert maintained["y"][-1] == pytest.approx(0.184, abs=5e-4)
    assert "Log-rank p = 0.065" in dashboard.text()
    assert dashboard.table("Medians")[1][:4] == ["Maintained", "11", "7", "31 (18 to not reached)"]
    medians = pd.read_csv(io.BytesIO(dashboard.download("Download medians.csv")))
    assert medians["median"].tolist() == [31, 23]

    dashboard.choose("Method", "Nelson-Aalen")
    hazard = sum(1 / at_risk for at_risk in (11, 10, 8, 7, 5, 4, 2))
    assert curve(dashboard, "Maintained")["y"][-1] == pytest.approx(math.exp(-hazard), abs=1e-5)

    dashboard.go("Compare groups")
    assert [row[3] for row in dashboard.table("Log-rank test")[1:]] == ["10.69", "7.31"]
    dashboard.go("Data")
    assert "5 censored, 0 excluded" in dashboard.text()
    dashboard.go("Survival curves")
    assert "from the Nelson-Aalen estimate" in dashboard.text()


def test_a_deep_link_to_a_fresh_server_and_the_table_under_the_ticks(fresh_server, new_dashboard):
    dashboard = new_dashboard(fresh_server()).open("survival_curves")
    dashboard.click(LUNG)
    assert "228 patients: 165 died, 63 censored, 0 excluded" in dashboard.text()
    dashboard.expand("Time axis")
    dashboard.choose("Show results in", "years")
    dashboard.fill("To (years)", 2)
    dashboard.fill("Tick spacing (years)", 1)
    ticks = dashboard.page.evaluate(_CENTRES, ".xtick text")
    cells = dashboard.page.evaluate(_CENTRES, ".textpoint text")
    assert [text for text, _ in ticks] == ["0", "1", "2"]
    assert [text for text, _ in cells] == ["138", "35", "7", "90", "30", "6"]
    assert [x for _, x in cells] == pytest.approx([x for _, x in ticks] * 2, abs=1)


def test_one_two_coding_is_asked(dashboard):
    dashboard.open().upload("coded.csv", b"time,status\n1,2\n2,2\n3,1\n")
    assert "patients:" not in dashboard.text()
    dashboard.choose("Value that means the event", "2")
    assert "3 patients: 2 had the event, 1 censored" in dashboard.text()


def test_bad_files_get_a_message_and_the_data_stay(dashboard):
    dashboard.open().click(LUNG)
    for name, content, said in (
        ("empty.csv", b"", "is empty"),
        ("lone.csv", b"time,status\n1,1\n", "only one patient"),
    ):
        dashboard.upload(name, content)
        assert f"{name} was not loaded" in dashboard.text()
        assert said in dashboard.text()
        assert "228 patients: 165 died" in dashboard.text()
    dashboard.click("Load it anyway")
    dashboard.go("Compare groups")
    assert "nothing to compare" in dashboard.text()
