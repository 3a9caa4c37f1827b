"""Filter, cut, rename and set a landmark on the Data page. Counts come from pandas."""

from pathlib import Path

import pandas as pd

LUNG = Path(__file__).parents[2] / "datasets" / "lung.csv"


def test_choices_outlast_a_failed_upload_and_reach_the_curves(dashboard):
    women = pd.read_csv(LUNG).query("sex == 'Female'")
    separator = dashboard.page.get_by_label("Separator", exact=True)
    dashboard.open().upload("first.csv", b"time;status\n1;1\n2;0\n")
    dashboard.expand("How the file is read")
    assert separator.input_value() == "Automatic: semicolon"
    dashboard.upload("lung.csv", LUNG.read_bytes())
    assert separator.input_value() == "Automatic: comma"
    dashboard.expand("Filter patients")
    dashboard.choose("Add a filter", "sex")
    dashboard.choose("Value of filter 1", "Female")
    assert f"{len(women)} patients" in dashboard.text()

    dashboard.choose("Group", "age")
    median = f"{women['age'].median():g}"
    assert f"age is cut at the median ({median})" in dashboard.text()
    dashboard.expand("Arrange groups")
    dashboard.choose("Cut the group column", "At values that I type")
    dashboard.fill("Cut points of the group column", "50 65")
    dashboard.choose("Reference group", "> 50 to ≤ 65")
    dashboard.fill("Name of group 1", "*Young*")
    dashboard.fill("Name of group 2", "*Young*")
    dashboard.click("Move up")
    assert dashboard.page.get_by_label("Reference group", exact=True).input_value() == "*Young*"

    dashboard.expand("Landmark and horizon")
    dashboard.fill("Landmark (days)", 180)
    assert f"{(women['days'] > 180).sum()} patients:" in dashboard.text()
    dashboard.upload("cut-short.xlsx", b"PK\x03\x04 and no more")
    assert "cut-short.xlsx was not loaded" in dashboard.text()
    dashboard.go("Survival curves")
    lines = [trace["name"] for trace in dashboard.traces() if trace.get("meta") == "line"]
    assert lines == ["> 65", "*Young*"]
    assert "Days since the landmark at 180 days" in dashboard.text()
