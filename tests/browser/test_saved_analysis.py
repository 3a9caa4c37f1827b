"""Save an analysis and open it again, before and after its data."""

import json

from tests.survdash.saved.test_format import FORMAT_1, VETERAN
from tests.survdash.saved.test_rereading import RELEASED


def test_an_analysis_is_restored_whichever_file_comes_first(dashboard):
    dashboard.open().upload("analysis.json", FORMAT_1.read_bytes())
    assert "waiting for its data. Upload veteran.csv" in dashboard.text()
    dashboard.upload("veteran.csv", VETERAN.read_bytes())
    assert "the data are the same" in dashboard.text()
    assert "103 patients" in dashboard.text()

    dashboard.expand("Open a saved analysis")
    dashboard.upload("other.json", FORMAT_1.read_bytes().replace(b"karnofsky", b"stage"), n=1)
    assert "'stage' (a covariate" in dashboard.text()
    dashboard.click("Forget this analysis")
    dashboard.go("Survival curves")
    dashboard.go("Data")
    saved = json.loads(dashboard.download("Save the analysis"))
    assert dashboard.downloaded_name == "veteran-analysis.json"
    for part in ("cox", "selection", "grouping", "methods", "time_axis"):
        assert (
            saved["plan"][part].items() >= json.loads(FORMAT_1.read_bytes())["plan"][part].items()
        )

    dashboard.click("Clear the data")
    saved["data"]["sample"] = "veteran"
    dashboard.upload("sample.json", json.dumps(saved).encode())
    assert "Veterans' lung cancer trial" in dashboard.text()
    assert "103 patients" in dashboard.text()


def test_earlier_names_are_kept_until_the_user_lets_them_go(dashboard):
    dashboard.open().upload("prefixed.json", (RELEASED / "prefixed.json").read_bytes())
    dashboard.upload("prefixed.csv", (RELEASED / "prefixed.csv").read_bytes())
    assert "the data are the same" in dashboard.text()
    assert "Event: 'status: dead'" in dashboard.text()
    dashboard.expand("How the file is read")
    dashboard.choose("Headings and prefixes", "used in names")
    assert "Event: 'dead'" in dashboard.text()
