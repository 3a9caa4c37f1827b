"""Data stay in their own session's memory. The driver fails any request to another server."""

import io
import re
import sys
import time

import pandas as pd

from survdash.intake.limits import MAX_BYTES, MAX_COLUMNS
from survdash.ui.show import FAULT

SECRET = "Zq7secret"


def trial(arm, rows=4):
    lines = (f"{n + 1},1,{arm}{n % 2}\n" for n in range(rows))
    return f"time,status,arm\n{''.join(lines)}-1,1,{arm}0\n".encode()


def other_formats(content):
    rows = pd.read_csv(io.BytesIO(content))
    for ending, write in (
        ("xlsx", rows.to_excel),
        ("dta", rows.to_stata),
        ("parquet", rows.to_parquet),
    ):
        write(saved := io.BytesIO())
        yield ending, saved.getvalue()


def test_sessions_are_apart_and_a_reload_or_a_click_clears_one(server, new_dashboard):
    tabs = {arm: new_dashboard(server).open() for arm in ("Apple", "Berry")}
    apple, berry = tabs.values()
    apple.upload("trial.csv", trial("Apple"))
    berry.go("Survival curves")
    assert "No data are loaded" in berry.text()
    berry.go("Data")
    berry.upload("trial.csv", trial("Berry"))
    for arm, tab in tabs.items():
        (other,) = set(tabs) - {arm}
        seen = [tab.download("Download excluded-rows.csv").decode(), tab.text()]
        tab.go("Survival curves")
        seen += [tab.download("Download medians.csv").decode(), tab.text()]
        assert all(arm in text and other not in text for text in seen)

    apple.reload()
    assert "No data are loaded" in apple.text()
    berry.go("Data")
    assert "Berry0" in berry.text()
    assert "Reloading the page clears them" in berry.text()
    berry.click("Clear the data")
    assert not re.search("Berry|trial.csv", berry.page.content())


def test_nothing_reaches_disk_output_or_address_even_on_faults(
    fresh_server, new_dashboard, tmp_path
):
    folders = dict.fromkeys(("HOME", "USERPROFILE", "TMPDIR", "TEMP", "TMP"), str(tmp_path))
    server = fresh_server(
        command=(sys.executable, "-B", "-m", "tests.browser.watched_server"), env=folders
    )
    tab = new_dashboard(server).open()
    before_upload = len(server.output())
    for ending, content in other_formats(trial(SECRET)):
        tab.upload(f"{SECRET}.{ending}", content)
        assert "4 patients" in tab.text()
        assert "not loaded" not in tab.text()
    content = trial(SECRET, 70_000)
    assert len(content) > 2**20  # the size at which an upload would spill into a file
    tab.upload(f"{SECRET}.csv", content)
    tab.upload(f"{SECRET}-crash.csv", content)
    assert FAULT in tab.text()
    assert "70,000 patients" in tab.text()
    tab.click("Dismiss")

    tab.click("Download patients.csv")
    deadline = time.monotonic() + 60
    while "_make_file" not in server.output() and time.monotonic() < deadline:
        tab.wait()
    tab.go("Survival curves")
    tab.choose("View", "Cumulative hazard")
    assert FAULT in tab.text()
    assert tab.page.get_by_label("View", exact=True).input_value() == "Survival"
    tab.go("Compare groups")
    assert FAULT in tab.text()
    tab.go("Data")
    tab.click("Clear the data")  # a callback that nothing of ours wraps
    assert SECRET not in tab.page.get_by_test_id("stException").inner_html()
    tab.problems = [said for said in tab.problems if not re.search("fault|exception box", said)]

    output = server.output()
    for place in ("read_noisily", "_bootstrap_inner", "_make_file", "choose_or_fail"):
        assert f"in {place}" in output
    for source in ("UserWarning", "from streamlit,", "from a.library", "streamlit.error_util"):
        assert source in output
    assert SECRET not in output
    assert "WRITES" not in output[before_upload:]
    assert set(re.findall(r"CONNECTS (\S+)", output)) == {"127.0.0.1"}
    files = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert not [path for path in files if SECRET.encode() in path.read_bytes()]
    assert any("upload_file" in address for address in tab.addresses)
    assert not [address for address in tab.addresses if SECRET in address]


def test_one_edited_cell_among_100_000_rows_changes_the_result(dashboard):
    content = trial("Arm", 100_000)
    sent = []
    dashboard.page.on(
        "websocket", lambda socket: socket.on("framereceived", lambda m: sent.extend([m]))
    )
    dashboard.open().upload("big.csv", content)
    assert any(b"Reading the file" in frame for frame in sent)
    memory = dashboard.page.request.get(f"{dashboard.url}/_stcore/metrics").text()
    assert "cache_memory_bytes" in memory
    assert not re.search(r"UploadedFileManager.* [1-9]\d{5}", memory)
    dashboard.go("Survival curves")
    assert [row[2] for row in dashboard.table("Medians")[1:]] == ["50,000", "50,000"]
    dashboard.go("Data")
    dashboard.upload("big.csv", content.replace(b"\n61234,1,", b"\n61234,0,"))
    dashboard.go("Survival curves")
    assert [row[2] for row in dashboard.table("Medians")[1:]] == ["50,000", "49,999"]


def test_limits_are_refused_clearly_and_the_data_stay(dashboard, tmp_path):
    first_page = dashboard.open().text()
    for limit in ("500 MB", "2 GB unpacked", "10 million rows", "25,000 columns", "50 curves"):
        assert limit in first_page
    dashboard.upload("trial.csv", trial("Arm"))
    dashboard.upload("wide.csv", (b"1," * MAX_COLUMNS + b"1\n") * 3)
    assert "limit of 25,000 columns" in dashboard.text()
    with (tmp_path / "huge.csv").open("wb") as sparse:
        sparse.truncate(MAX_BYTES + 1)
    dashboard.page.get_by_test_id("stFileUploaderDropzoneInput").set_input_files(sparse.name)
    dashboard.page.get_by_text(re.compile(r"must be 500.*MB or smaller")).first.wait_for(
        state="attached"
    )
    assert "4 patients" in dashboard.text()
