"""Names from before headings and `name: value` cells were read still find their columns.

Release 4e5a341 wrote the .json files in released/. They stay as they are.
"""

from pathlib import Path

import pytest

from survdash.intake.files.read import read_table
from tests.command import analyzed, refused, run

RELEASED = Path(__file__).parent / "released"
# Patients, events and median in each arm. Every file has the same patients; from R's survfit.
ARMS = [(4, 3, 12), (5, 3, 26)]
WHOLE = "--event-value", "status: dead", "--reference", "arm: B"
COMMANDS = {
    "headings.csv": ("--time", "Months (2)", "--event", "Status (2)", "--group", "Arm"),
    "lower_names.csv": (
        *("--time", "Death", "--event", "Column 3", "--event-value", "1", "--group", "Arm"),
    ),
    "group_headings.csv": ("--group-columns", "Control", "Treated"),
    "prefixed.csv": (
        *("--time", "months", "--event", "characteristics_ch1"),
        *("--group", "characteristics_ch1.1", *WHOLE),
    ),
    "own_prefix.csv": ("--time", "months", "--event", "status", "--group", "arm", *WHOLE),
    "portal.txt": (
        *("--time", "NUMBER", "--event", "STRING", "--event-value", "1:DECEASED"),
        *("--group", "STRING (2)"),
    ),
}


def arms(result):
    return [(group["n"], group["events"], group["median"]) for group in result["groups"]]


def saved_for(name):
    return (RELEASED / name).with_suffix(".json")


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_with_the_earlier_names_works(name):
    assert arms(analyzed(RELEASED / name, *COMMANDS[name])) == ARMS


@pytest.mark.parametrize("name", COMMANDS)
def test_an_analysis_saved_by_the_release_opens_and_can_be_saved_again(name, tmp_path):
    again = tmp_path / "again.json"
    for flags in (("--plan", saved_for(name), "--save-plan", again), ("--plan", again)):
        result = analyzed(RELEASED / name, *flags)
        assert arms(result) == ARMS
        # The release took a portal's row of priorities for a patient, who is now gone.
        corrected = name == "portal.txt" and again != flags[1]
        assert bool(result["plan"]["changes"]) == corrected


@pytest.mark.parametrize("name", COMMANDS)
def test_it_opens_on_an_updated_file(name, tmp_path):
    (updated := tmp_path / name).write_bytes((RELEASED / name).read_bytes() + b"\n")
    result = analyzed(updated, "--plan", saved_for(name))
    assert (arms(result), result["plan"]["same_data"]) == (ARMS, False)


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("headings.csv", ("--time", "Death Months", "--event", "Death Status", "--group", "Arm")),
        ("prefixed.csv", ("--time", "months", "--event", "status", "--group", "arm")),
        ("own_prefix.csv", ("--time", "months", "--event", "status", "--group", "arm")),
    ],
)
def test_an_analysis_with_the_present_names_keeps_them(name, flags, tmp_path):
    analyzed(RELEASED / name, *flags, "--save-plan", tmp_path / "saved.json")
    result = analyzed(RELEASED / name, "--plan", tmp_path / "saved.json")
    assert [group["label"] for group in result["groups"]] == ["A", "B"]
    assert (arms(result), result["plan"]["changes"]) == (ARMS, [])


@pytest.mark.parametrize("where", ["characteristics_ch1.1=arm: B", "arm=B"])
def test_a_filter_alone_tells_which_names_are_meant(where):
    assert arms(analyzed(RELEASED / "prefixed.csv", "--where", where)) == ARMS[1:]


def test_another_header_row_is_pointed_out():
    result = analyzed(RELEASED / "portal.txt", *COMMANDS["portal.txt"])
    assert "Header row: 3" in str(result)


def test_a_name_that_no_reading_has_is_refused_with_the_present_names():
    assert "'OS_MONTHS'" in refused(RELEASED / "portal.txt", "--time", "OS_MONTH")


@pytest.mark.parametrize(
    ("text", "names"),
    [
        (",,Death,\nID,t,t,s\n1,2,3,1\n2,4,5,0\n", ["ID", "t", "Death t", "Death s"]),
        (",A,A,,\nID,t,s,t,s\n1,2,1,3,1\n2,4,0,5,0\n", ["ID", "A t", "A s", "t (2)", "s (2)"]),
        ("a,status,t\nstatus: x,1,3\nstatus: y,0,5\n", ["status (2)", "status", "t"]),
    ],
)
def test_a_name_never_moves_to_another_column(text, names):
    assert list(read_table(text.encode(), "a.csv").frame) == names


def test_numbered_columns_are_found_below_cramped_names_which_are_no_patient(tmp_path):
    rows = "".join(f"{time:5.1f}  1  40\n" for time in range(1, 62))
    (file := tmp_path / "a.txt").write_text(f"months dead age\n{rows}")
    flags = "--time", "Column 1", "--event", "Column 2", "--event-value", "1"
    status, output, _ = run(file, *flags)
    assert status == 0
    assert output.startswith("61 patients: 61 had the event, 0 censored, 1 excluded")
