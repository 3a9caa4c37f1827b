"""Type, then click a download without Enter. The file holds what was typed."""

import io
import json
import sys
import zipfile
from pathlib import Path

import pytest

from survdash.samples import sample

SLUGGISH = (sys.executable, "-m", "tests.browser.sluggish_server")
# A tap ends the edit and clicks in one go, with no pause in which the text could be sent.
TAP = "button => { button.focus(); button.click() }"


def typed_then_downloaded(dashboard, label, text, button, *, tap=False):
    page = dashboard.page
    page.get_by_label(label, exact=True).fill(text)
    target = page.get_by_test_id("stDownloadButton").get_by_role("button", name=button).first
    with page.expect_download(timeout=30_000) as started:
        target.evaluate(TAP) if tap else target.click(delay=60)
    dashboard.wait()
    dashboard.downloaded_name = started.value.suggested_filename
    return Path(started.value.path()).read_bytes()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return b"".join(map(archive.read, archive.namelist()))


@pytest.fixture
def sluggish(fresh_server, new_dashboard):
    return new_dashboard(fresh_server(command=SLUGGISH))


def test_names_and_titles_reach_the_file_on_a_quick_and_on_a_slow_server(sluggish):
    sluggish.open().click(sample("lung").title)
    sluggish.expand("Arrange groups")
    for name, tap in (("quick A", False), ("slow D", True)):
        saved = typed_then_downloaded(sluggish, "Name of group 1", name, "Save the", tap=tap)
        assert [each["name"] for each in json.loads(saved)["plan"]["grouping"]["renames"]] == [name]
    assert b"slow E" in typed_then_downloaded(sluggish, "Name of group 1", "slow E", ".csv")

    sluggish.go("Report")
    assert b"quick F" in typed_then_downloaded(sluggish, "Title", "quick F", "HTML", tap=True)
    assert b"slow G" in unzipped(typed_then_downloaded(sluggish, "Title", "slow G", "Word"))
    scripts = typed_then_downloaded(sluggish, "Title", "slow J", "data and scripts")
    assert b"slow E" in unzipped(scripts)


def test_a_title_typed_just_before_export_reaches_the_figure(dashboard):
    dashboard.open("survival_curves").click(sample("lung").title)
    dashboard.click("Export")
    dashboard.choose("Format", "SVG")
    dashboard.page.keyboard.press("Escape")
    dashboard.click("Edit figure")
    dashboard.page.get_by_label("Title", exact=True).fill("Typed last")
    dashboard.click("Export")
    button = dashboard.page.get_by_role("button", name="Download SVG")
    with dashboard.page.expect_download(timeout=30_000) as started:
        button.click()
        dashboard.page.keyboard.press("Escape")
    assert b"Typed last" in Path(started.value.path()).read_bytes()


def test_a_typed_seed_reaches_the_simulated_trial_and_its_name(dashboard):
    dashboard.open("simulator")
    dashboard.expand("More of the design")
    content = typed_then_downloaded(dashboard, "Seed", "77", "Download this trial", tap=True)
    assert dashboard.downloaded_name == "trial-77.csv"
    assert content == dashboard.download("Download this trial")
