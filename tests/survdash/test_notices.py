"""Every kind of notice is raised from a small input. Free text in its cells is marked with ZQX."""

import datetime as dt
import gzip
import io
import pickle
import re
import tempfile
import zipfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd
import pytest

import survengine as se
from survdash.cohort.build import build_cohort
from survdash.cohort.variables import complete_rows, read_numbers
from survdash.intake.death_rates.build import life_table
from survdash.intake.death_rates.columns import suggest_columns
from survdash.intake.death_rates.rows import read_schedules
from survdash.notices import Notice
from survdash.notices.kinds import KINDS, Level
from survdash.notices.message import Message, advised, labelled, private
from survdash.plan import Plan
from tests.cohorts import with_choices
from tests.command import analyzed, refused, run
from tests.survdash.intake.files.formats import test_prism as prism
from tests.survdash.intake.files.formats.files import ROWS, read, saved, xlsx, zipped
from tests.survdash.intake.tables import table_of

TIMES = {"columns.time": "t", "columns.event": "dead", "columns.event_values": ["1"]}
DATES = {"columns.dates.start": "start", "columns.dates.end": "end"}
ENDED = DATES | {"columns.all_events": True}
SEEN = DATES | {"columns.dates.last_seen": "seen"}
STATUS = {"columns.event": "dead", "columns.event_values": ["1"]}
BOUNDS = {"columns.lower": "lo", "columns.upper": "hi"}
BY_X = TIMES | {"grouping.columns": ["x"]}
CUT_X = BY_X | {"grouping.cuts": [{"column": "x"}]}
BY_COLUMN = {"columns.group_columns": ["A", "B"]}
TRIAL = "t,dead,x|5,1,1|8,0,2|9,1,2|12,0,1"
CUT_OFF = {"columns.dates.cut_off": "2021-01-01"}
# Excel took the dates up to the 12th for month/day, and left the others as text.
SWAPPED = (
    "start,end|2020-03-01,25/01/2020|14/02/2020,2020-05-03|2020-02-06,2020-09-06"
    "|20/06/2020,30/06/2020"
)


def of_bytes(content):
    return read(content).notices


def of_text(text, encoding="utf-8"):
    return of_bytes(text.replace("|", "\n").encode(encoding))


def of_book(change=None, **sheets):
    return of_bytes(xlsx(change, **sheets))


def of_saved(extension, columns, **options):
    with tempfile.TemporaryDirectory() as folder:
        return of_bytes(saved(Path(folder), extension, columns, **options))


def of_cohort(text, choices):
    return build_cohort(table_of(text), with_choices(Plan(), choices)).notices


def of_covariate(text):
    cohort = build_cohort(table_of(text), with_choices(Plan(), TIMES))
    return complete_rows(cohort, [read_numbers(cohort, "x")], "the model").notices


def of_rates(text):
    table = table_of(text)
    columns = replace(suggest_columns(table), kind="probability", per=1)
    schedules, notices = read_schedules(table, columns)
    return [*notices, *life_table(schedules[0], columns)[1]]


def of_unsurveyed_book():
    with zipfile.ZipFile(io.BytesIO(xlsx())) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts["xl/worksheets/Sheet1.xml"] = parts.pop("xl/worksheets/sheet1.xml")
    return of_bytes(zipped(parts))


def hide_data(book):
    book["Data"].sheet_state = "hidden"


def hide_row(book):
    book["Data"].row_dimensions[3].hidden = True


def with_x(*cells):
    """A trial whose column x holds these cells."""
    return "|".join(["t,dead,x", *(f"{n + 3},{n % 2},{cell}" for n, cell in enumerate(cells))])


def with_times(*times):
    return "|".join(["t,dead", *(f"{time},{n % 2}" for n, time in enumerate(times))])


def prism_file(*statuses):
    columns = (prism.column("YColumn", "", cells) for cells in statuses)
    return prism.pzfx(prism.table("T", prism.column("XColumn", "", "5|7"), *columns))


LABELLED = {"t": [5, 8, 9, 60, 999]}
CASES = {
    "unpacked": (of_bytes, gzip.compress(b"t,dead\n5,1\n")),
    "mixed_encodings": (of_bytes, ("t,x\n" + "5,décédé\n" * 20).encode() + b"8,Zo\xeb\n"),
    "encoding_guessed": (of_text, "t,x|5,décédé|8,côté", "cp1252"),
    "row_names": (of_text, "     t dead|Ann  5    1|Bob 18    0|Cy   9    1|"),
    "rows_in_quotes": (of_text, 't,dead,x|5,1,"ZQX|8,0,b|9,1,c"|12,0,d|'),
    "rows_renumbered": (of_bytes, prism_file("1|0", "0")),
    "hours_as_days": (of_saved, "parquet", {"t": pd.to_timedelta([36, 12], "h")}),
    "declared_missing": (partial(of_saved, missing_ranges={"t": [999]}), "sav", LABELLED),
    "dates_by_period": (partial(of_saved, variable_format={"t": "%tm"}), "dta", {"t": [700.0]}),
    "columns_unread": (of_saved, "parquet", {"t": [5, 8], "visits": [[1], [2, 3]]}),
    "labelled_missing": (
        partial(of_saved, variable_value_labels={"t": {999: "unknown"}}),
        "sav",
        LABELLED,
    ),
    "labelled_number": (
        partial(of_saved, variable_value_labels={"t": {60: "60 or more"}}),
        "sav",
        LABELLED,
    ),
    "sheet_chosen": (partial(of_book, Data=ROWS, Empty=[]),),
    "sheet_hidden": (partial(of_book, Empty=[], Data=ROWS), hide_data),
    "hidden_sheets_unread": (partial(of_book, Shown=ROWS, Data=ROWS), hide_data),
    "merged_cells": (of_book, lambda book: book["Data"].merge_cells("C2:C3")),
    "sheet_unchecked": (of_unsurveyed_book,),
    "hidden_rows": (of_book, hide_row),
    "formula_errors": (partial(of_book, Data=[*ROWS, [7, 1, "#DIV/0!"]]),),
    "no_header": (of_text, "5,1|8,0|9,1"),
    "numeric_header": (of_text, "time,status,2019|5,1,3|8,0,4|9,1,4"),
    "header_changed": (of_text, "time,dead,arm|5,1,A|8,0,B|time,dead,ZQX|9,1,A"),
    "headings_joined": (of_text, ",Relapse,,Death,|ID,Months,Status,Months,Status|1,2,1,9,0"),
    "titles_skipped": (of_text, f"ZQX trial|{TRIAL}"),
    "notes_skipped": (of_text, f"{TRIAL}|# ZQX left"),
    "marked_rows_read": (of_text, f"{TRIAL}|#7,1,2"),
    "rows_after_gap": (of_text, f"{TRIAL}||7,1,2"),
    "extra_first_cell": (of_text, "t,dead|1,5,1|2,8,0|3,9,1"),
    "misaligned_rows": (of_text, f"{TRIAL}|7,1,2,ZQX|6,1,1"),
    "file_cut_short": (of_text, f"{TRIAL}|7,1"),
    "short_rows": (of_text, f"{TRIAL}|7,1|6,1,1"),
    "columns_renamed": (of_text, "t,t|5,1|8,0"),
    "prefixed_cells": (of_text, "t,characteristics_ch1|5,stage: I|8,stage: II|9,stage: I"),
    "thousands_mark": (of_text, "t;x|1.234;2,5|2.500;3,25"),
    "spellings_merged": (of_cohort, with_x("ZQX", "zqx", "B"), BY_X),
    "time_like_a_code": (of_cohort, with_times(*range(1, 30), 999, 999), TIMES),
    "time_over": (of_cohort, "t|5|8|>60", {"columns.time": "t"}),
    "value_like_a_code": (of_covariate, with_x(*range(40, 70), 999, 999)),
    "word_for_number": (of_covariate, with_x(*range(40, 70), "ZQX")),
    "label_as_missing": (of_cohort, with_x("EU", "AS", "NA", "EU"), BY_X),
    "units_converted": (of_cohort, with_times("5 months", "2 years", "9 months"), TIMES),
    "unit_assumed": (of_cohort, with_times("5 months", "7", "9 months"), TIMES),
    "word_for_no_event": (
        of_cohort,
        "start,end,seen|2020-01-01,2020-02-01,|2020-01-01,Alive,2020-03-01",
        SEEN,
    ),
    "day_and_month_restored": (of_cohort, SWAPPED, ENDED | {"columns.dates.order": "dmy"}),
    "day_and_month_suspect": (of_cohort, SWAPPED, ENDED | {"columns.dates.order": "ymd"}),
    "excel_dates": (of_cohort, "start,end|43831,43900|43840,43999", ENDED),
    "digit_dates": (of_cohort, "start,end|25012020,14032020|3022020,28062020", ENDED),
    "two_digit_years": (of_cohort, "start,end|25/03/98,26/04/99", ENDED),
    "date_order_contradicted": (
        of_cohort,
        "start,end|25/03/2018,26/04/2019|05/13/2018,27/04/2019",
        ENDED | {"columns.dates.order": "dmy"},
    ),
    "date_order": (of_cohort, "start,end|25/03/2018,06/04/2019", ENDED),
    "cut_off_in_future": (
        of_cohort,
        "start,end|2020-01-01,2020-02-01",
        ENDED | {"columns.dates.cut_off": dt.date(2190, 1, 1)},
    ),
    "placeholder_for_no_event": (
        of_cohort,
        "start,end,seen|2020-01-01,2020-02-01,|2020-01-01,,2020-03-01"
        + "|2020-01-01,00/00/0000,2020-03-01" * 4,
        SEEN,
    ),
    "starts_in_future": (of_cohort, "start,end|2150-01-01,2150-02-01", ENDED),
    "faulty_dates": (of_cohort, "start,end|2020-01-01,2020-02-01|2020-05-01,2020-02-01", ENDED),
    "followed_to_cut_off": (
        of_cohort,
        "start,end|2020-01-01,2020-02-01|2020-01-01,",
        DATES | CUT_OFF,
    ),
    "competing_undated": (
        of_cohort,
        "start,end,seen,dead|2020-01-01,2020-02-01,,1|2020-01-01,,2020-03-01,2",
        SEEN | STATUS | {"columns.competing_values": ["2"]},
    ),
    "censored_with_date": (
        of_cohort,
        "start,end,seen,dead|2020-01-01,2020-02-01,,1|2020-01-01,2020-03-01,2020-03-01,0"
        + "|2020-01-01,,2020-03-01,0" * 3,
        SEEN | STATUS,
    ),
    "placeholder_ignored": (
        of_cohort,
        "start,end,seen,dead|2020-01-01,2020-02-01,,1|2020-01-01,00/00/0000,2020-03-01,0",
        SEEN | STATUS,
    ),
    "seen_after_event": (
        of_cohort,
        "start,end,seen|2020-01-01,2020-02-01,2020-03-01|2020-01-01,,2020-03-01",
        SEEN,
    ),
    "censored_at_cut_off": (of_cohort, "start,end|2020-01-01,2021-02-01", ENDED | CUT_OFF),
    "times_of_day_ignored": (of_cohort, "start,end|2020-01-01,2020-02-01 14:30", ENDED),
    "lone_time_zone": (of_cohort, "start,end|2020-01-01 09:00,2020-02-01T14:30+02:00", ENDED),
    "century_in_doubt": (of_cohort, "start,end|25/03/1940,26/04/99", ENDED),
    "competing_like_censored": (of_cohort, TRIAL, TIMES | {"columns.competing_values": ["0"]}),
    "blanks_censored": (of_cohort, "t,dead|5,1|8,", TIMES | {"columns.blank_censored": True}),
    "blanks_excluded": (of_cohort, "t,dead|5,1|8,|9,1", TIMES),
    "counted_as_censored": (of_cohort, "t,dead|5,1|8,0|9,ZQX", TIMES),
    "unusual_event_value": (of_cohort, TRIAL, TIMES | {"columns.event_values": ["0"]}),
    "status_like_event": (
        of_cohort,
        "t,dead|5,relapse|8,alive|9,relapzqx|7,relaspe",
        TIMES | {"columns.event_values": ["relapse"]},
    ),
    "bounds_in_two_units": (
        of_cohort,
        "days,months|1,3|2,5",
        {"columns.lower": "days", "columns.upper": "months"},
    ),
    "bounds_backwards": (of_cohort, "lo,hi|1,3|5,2|2,", BOUNDS),
    "unused_bounds": (
        of_cohort,
        "left,right,dead|1,3,1|2,5,1|4,,0|3,7,1",
        TIMES | {"columns.time": "left"},
    ),
    "status_beside_bounds": (of_cohort, "lo,hi,status|1,3,1|2,5,2|4,6,2", BOUNDS),
    "status_against_bounds": (of_cohort, "lo,hi,dead|1,3,1|2,5,0|4,,0", BOUNDS),
    "several_statuses": (
        of_cohort,
        "t,A,B|5,1,0|8,0,|9,,1",
        BY_COLUMN | {"columns.time": "t", "columns.event_values": ["1"]},
    ),
    "group_without_status": (of_cohort, "A,B|5+,3|8,4", BY_COLUMN),
    "codings_differ": (
        of_cohort,
        "A,died,B,censored|5,1,3,0|8,0,4,1",
        BY_COLUMN | {"columns.group_events": ["died", "censored"], "columns.event_values": ["1"]},
    ),
    "events_at_zero": (of_cohort, with_times(5, 0, 8), TIMES),
    "times_like_dates": (of_cohort, with_times(*range(2005, 2020)), TIMES),
    "times_too_long": (of_cohort, with_times(5, 400), TIMES | {"columns.unit": "years"}),
    "times_too_short": (
        of_cohort,
        with_times(*(n / 20 for n in range(1, 13))),
        TIMES | {"columns.unit": "days"},
    ),
    "landmark": (of_cohort, TRIAL, TIMES | {"timescale.landmark": 6}),
    "landmark_keeps_all": (of_cohort, TRIAL, TIMES | {"timescale.landmark": 1}),
    "entered_after_horizon": (
        of_cohort,
        "t,dead,x|5,1,1|9,0,7",
        TIMES | {"columns.entry": "x", "timescale.horizon": 6},
    ),
    "horizon": (of_cohort, TRIAL, TIMES | {"timescale.horizon": 6}),
    "horizon_censors_nothing": (of_cohort, TRIAL, TIMES | {"timescale.horizon": 60}),
    "different_endpoints": (
        of_cohort,
        "pfs_time,os_status|5,1|8,0",
        TIMES | {"columns.time": "pfs_time", "columns.event": "os_status"},
    ),
    "no_events": (of_cohort, TRIAL, TIMES | {"timescale.horizon": 1}),
    "one_patient": (of_cohort, "t,dead|5,1", TIMES),
    "one_group": (of_cohort, with_x("ZQX", "ZQX"), BY_X),
    "grouped_by_status": (of_cohort, TRIAL, TIMES | {"grouping.columns": ["dead"]}),
    "excluded_counts": (of_cohort, f"{TRIAL}|,1,30", TIMES | {"columns.count": "x"}),
    "filter_cannot_judge": (of_cohort, f"{TRIAL}|7,1,ZQX", TIMES | {"selection.filters": ["x>0"]}),
    "filter_spellings": (
        of_cohort,
        with_x("ZQX", "zqx", "B"),
        TIMES | {"selection.filters": ["x=ZQX"]},
    ),
    "empty_band": (of_cohort, TRIAL, BY_X | {"grouping.cuts": [{"column": "x", "at": [1, 50]}]}),
    "tied_cut": (of_cohort, with_x(1, 2, 2, 2, 2), CUT_X),
    "no_group_to_rename": (
        of_cohort,
        TRIAL,
        BY_X | {"grouping.renames": [{"group": "ZQX", "name": "B"}]},
    ),
    "reference_empty": (
        of_cohort,
        with_x("A", "B", "ZQX"),
        BY_X | {"grouping.reference": "ZQX", "selection.filters": ["x!=ZQX"]},
    ),
    "incomplete_rows": (of_covariate, with_x(40, 50, "")),
    "lopsided_exclusions": (of_cohort, f"{TRIAL}|ZQX,1,1", TIMES),
    "uncounted_events": (
        of_cohort,
        "t,dead,date of death|5,1,2020-01-01|8,0,2020-02-01|9,0,|7,1,2020-03-01",
        TIMES,
    ),
    "repeated_patient": (of_cohort, "id,t,dead|ZQX1,5,1|ZQX2,8,0|ZQX1,9,1", TIMES),
    "start_stop_rows": (
        of_cohort,
        "id,x,t,dead|1,0,5,0|1,5,9,1|2,0,4,0|2,4,8,0",
        TIMES | {"columns.entry": "x"},
    ),
    "unused_entry": (of_cohort, "entry,t,dead|1,5,1|2,8,0", TIMES),
    "unused_count": (of_cohort, "t,dead,count|5,1,30|8,0,12", TIMES),
    "rows_without_age": (of_rates, "age,qx|60,0.01|61,0.011|62,0.012|Source,|63,0.013"),
    "open_age_as_one_year": (of_rates, "age,qx|98,0.3|99,0.32|100+,0.35"),
    "last_age_open": (of_rates, "age,qx|98,0.3|99,0.32|100,1"),
    "oldest_ages_empty": (of_rates, "age,qx|98,0.3|99,0.32|100,"),
    "rate_spike": (of_rates, "age,qx|60,0.01|61,0.5|62,0.012"),
    "unusual_mortality": (of_rates, "|".join(["age,qx", *(f"{age},0.6" for age in range(80))])),
}
OF_A_PATIENT = re.compile(r"zqx|\brows? \d|999|\d{4}-\d\d|\d\d/\d\d", re.IGNORECASE)


def test_every_kind_has_a_case():
    assert set(CASES) == set(KINDS)


@pytest.mark.parametrize("code", CASES)
def test_the_notice_is_raised_and_its_finding_quotes_no_patient(code):
    make, *given = CASES[code]
    notices = [notice for notice in make(*given) if not isinstance(notice, se.Notice)]
    assert code in [notice.code for notice in notices]
    assert not [notice for notice in notices if OF_A_PATIENT.search(notice.finding)]


def test_a_tidy_file_raises_nothing():
    assert (of_text(f"{TRIAL}|"), of_cohort(TRIAL, BY_X)) == ((), ())


def test_exactly_the_doubts_have_a_reminder():
    assert all(bool(kind.reminder) == (kind.level is Level.DOUBT) for kind in KINDS.values())


def test_a_notice_survives_the_way_back_from_a_reading_process():
    notice = Notice(
        "repeated_patient", "See ", private("rows 2 and 3", terminal="it"), rows="1 row"
    )
    copy = pickle.loads(pickle.dumps(notice))
    assert (copy, vars(copy)) == (notice, vars(notice))


def test_a_message_keeps_each_wording_of_its_parts():
    engine = se.Notice("It is rough.", "rough", "Choose less.")
    message = advised(Message(labelled("A", engine), private(" Row 4.", terminal="")), "Or not.")
    assert message == "A: It is rough. Choose less. Row 4. Or not."
    assert message.in_terminal == "A: It is rough. Choose less. Or not."
    assert (message.finding, message.code) == ("A: It is rough.", "rough")


def test_the_command_keeps_the_remedies_and_rows_that_a_report_drops(tmp_path):
    path = tmp_path / "trial.csv"
    path.write_text("time,dead,x\n5,1,1\n8,0,2\n9,1,\n12,0,1\n13,1,4\n14,1,2\n")
    assert "Remove it from the covariates" in refused(path, "--covariate", "time")
    assert "a value for 'x': row 4." in run(path, "--covariate", "x")[1]
    assert "a value for 'x'." in " ".join(
        analyzed(path, "--covariate", "x")["analyses"][-1]["notices"]
    )
