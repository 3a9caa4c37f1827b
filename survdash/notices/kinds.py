"""Every kind of notice about the data: how grave it is, and what a report says of it."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto


class Level(Enum):
    # Says how something was read. Grey, and not counted in the reminder on other pages.
    ROUTINE = auto()
    # May change the conclusion. Amber, and counted.
    CAUTION = auto()
    # Puts every estimate in doubt. The reminder names it, and the read-back is not green.
    DOUBT = auto()


@dataclass(frozen=True)
class Kind:
    level: Level
    # For a report; empty if the results do not depend on it. Its fields take counts and the names
    # of columns, and never a cell or a row number.
    finding: str = ""
    # A doubt's name on other pages. It is Markdown, so it quotes nothing.
    reminder: str = ""


def _routine(finding: str = "") -> Kind:
    return Kind(Level.ROUTINE, finding)


def _caution(finding: str = "") -> Kind:
    return Kind(Level.CAUTION, finding)


def _doubt(finding: str, reminder: str) -> Kind:
    return Kind(Level.DOUBT, finding, reminder)


KINDS = {
    # The file
    "unpacked": _routine(),
    "mixed_encodings": _caution("The file mixes text encodings, so accented letters may be wrong."),
    "encoding_guessed": _routine(),
    "row_names": _routine(),
    "rows_in_quotes": _caution(
        "A cell in quotation marks runs over lines that look like patients. They were not analysed."
    ),
    "rows_renumbered": _routine(
        "A row with a status in several columns was counted as one patient for each."
    ),
    "hours_as_days": _caution("Hours and minutes were read as days."),
    "declared_missing": _routine("Codes that the file declares missing were read as missing."),
    "dates_by_period": _caution(
        "Dates stored as a week, month, quarter or half-year were read as its first day."
    ),
    "columns_unread": _routine(),
    "labelled_missing": _routine(
        "Codes whose label says that they are unknown were read as missing."
    ),
    "labelled_number": _caution(
        "Labelled values in a column of measurements were read as numbers."
    ),
    "sheet_chosen": _routine(),
    "sheet_hidden": _caution("The data come from a sheet that is hidden in the workbook."),
    "hidden_sheets_unread": _routine(),
    "merged_cells": _routine("Text in cells merged over several rows was read for each row."),
    "sheet_unchecked": _caution(
        "The sheet could not be checked for formula errors, which read as empty cells."
    ),
    "hidden_rows": _caution("Rows that the sheet hides or filters out were read like the rest."),
    "formula_errors": _caution("Formula errors in the sheet were read as missing."),
    # Its rows and columns
    "no_header": _caution("The file has no column names, so its first row was read as a patient."),
    "numeric_header": _caution(
        "A row that holds numbers was read as the column names, and not as a patient."
    ),
    "header_changed": _caution(
        "The column names are repeated within the table with a change. All rows were read under "
        "the first names."
    ),
    "headings_joined": _routine(),
    "titles_skipped": _routine(),
    "notes_skipped": _caution(
        "Rows that look like comments, notes or totals were not read as patients."
    ),
    "marked_rows_read": _caution("Rows marked with # were read as patients."),
    "rows_after_gap": _caution(
        "The table goes on after empty rows. What follows was read as patients."
    ),
    "extra_first_cell": _caution(
        "Each row has one more cell than there are column names. The first was read as a row name."
    ),
    "misaligned_rows": _caution(
        "Rows whose cells do not line up with the columns were not analysed."
    ),
    "file_cut_short": _caution("The file ends in the middle of a row, so patients may be missing."),
    "short_rows": _caution(
        "Some rows have fewer cells than columns. Their last columns were read as empty."
    ),
    "columns_renamed": _routine(),
    "prefixed_cells": _routine(),
    "thousands_mark": _caution("A mark before three digits was read as separating thousands."),
    # Cells
    "spellings_merged": _routine("Spellings were merged in column {column}."),
    "time_like_a_code": _caution(
        "The time in {rows} looks like a code for unknown, but was analysed as a real time."
    ),
    "time_over": _routine("Times given as more than a number were censored there."),
    "value_like_a_code": _caution(
        "A value of {column} looks like a code for unknown in {rows} of the file, but was "
        "analysed as a real value."
    ),
    "word_for_number": _caution(
        "Column {column} is filled, but not with a number, in {rows} of the file."
    ),
    "label_as_missing": _caution(
        "In column {column}, a text that may be a label was read as missing ({rows})."
    ),
    "units_converted": _routine("Column {column} has cells in several units. Each was converted."),
    "unit_assumed": _caution(
        "In column {column}, numbers without a unit were read in the unit of the others."
    ),
    "word_for_no_event": _routine(
        "A word in place of the date of the event was read as no event ({rows})."
    ),
    # Dates
    "day_and_month_restored": _caution(
        "Day and month, which a spreadsheet had exchanged in some dates, were changed back."
    ),
    "day_and_month_suspect": _caution(
        "A spreadsheet may have exchanged day and month in some dates. They were kept as they are."
    ),
    "excel_dates": _routine("Numbers were read as Excel dates."),
    "digit_dates": _routine("Numbers were read as dates without separators."),
    "two_digit_years": _routine("Two-digit years were read as {years}."),
    "date_order_contradicted": _caution("Some dates do not fit the chosen order of day and month."),
    "date_order": _routine("Dates{where} were read as {order}."),
    "cut_off_in_future": _caution("The cut-off date is in the future."),
    "placeholder_for_no_event": _routine(
        "A placeholder for the date of the event was read as no event ({rows})."
    ),
    "starts_in_future": _caution(
        "Most start dates are in the future. They were used as they stand."
    ),
    "faulty_dates": _caution(
        "Rows were excluded for faulty dates. If such faults are related to the outcome, the "
        "estimates are biased."
    ),
    "followed_to_cut_off": _caution(
        "Patients without an end date ({rows}) were assumed to be followed until the cut-off date."
    ),
    "competing_undated": _caution(
        "Competing events without a date of their own were dated by the last contact."
    ),
    "censored_with_date": _caution("Some censored patients have an event date."),
    "placeholder_ignored": _routine(),
    "seen_after_event": _caution(
        "Some patients were last seen after their event. The event was taken as recorded."
    ),
    "censored_at_cut_off": _routine("Follow-up past the cut-off date was censored there ({rows})."),
    "times_of_day_ignored": _routine(
        "Times of day were ignored, because not every column of dates has them."
    ),
    "lone_time_zone": _routine(
        "Where only one of two dates has a time zone, both were taken to be in it."
    ),
    "century_in_doubt": _caution(
        "Some follow-up is over 50 years, so a two-digit year may be in the wrong century."
    ),
    # The outcome
    "competing_like_censored": _caution(
        "A status that usually means censored was counted as a competing event."
    ),
    "blanks_censored": _routine("A blank status was counted as censored."),
    "blanks_excluded": _caution(
        "Rows with a blank status were excluded, and all others are events. If a blank means no "
        "event, survival is underestimated."
    ),
    "counted_as_censored": _caution(
        "Every status other than those named as events was counted as censored."
    ),
    "unusual_event_value": _caution(
        "The status that was counted as the event is not the usual one for such a column."
    ),
    "status_like_event": _caution("A status that resembles the event's was counted as censored."),
    "bounds_in_two_units": _caution(
        "The two bounds are named for different units, but were read in one."
    ),
    "bounds_backwards": _caution(
        "Rows whose upper bound was below the lower bound were excluded. If they had no event, "
        "survival is underestimated."
    ),
    "unused_bounds": _caution(
        "Two columns look like the bounds of an event time, but each time was taken as exact."
    ),
    "status_beside_bounds": _caution(
        "A column looks like a status but was not used: everyone counts as having had the event."
    ),
    "status_against_bounds": _caution(
        "An unused status column disagrees with the bounds for some patients."
    ),
    "several_statuses": _caution(
        "Some rows have a status for more than one group. Each status was counted as a patient."
    ),
    "group_without_status": _caution(
        "A group has no status, so every time in it was counted as an event."
    ),
    "codings_differ": _caution(
        "The groups' status columns may be coded differently, but the same value was counted as "
        "the event in all."
    ),
    "events_at_zero": _caution("{events} at time 0, so survival starts below 100%."),
    "times_like_dates": _caution(
        "The follow-up times look like dates, and not like lengths of time."
    ),
    "times_too_long": _caution("The longest follow-up is implausible for its unit."),
    "times_too_short": _caution("No follow-up reaches one day, so the unit may be wrong."),
    "landmark": _routine(
        "The landmark left out {patients} whose follow-up had ended by then, counted as filtered "
        "out."
    ),
    "landmark_keeps_all": _routine(),
    "entered_after_horizon": _routine(
        "The horizon left out {patients} who entered at or after it."
    ),
    "horizon": _routine("The horizon shortened the follow-up of {patients} and censored {events}."),
    "horizon_censors_nothing": _routine(),
    "different_endpoints": _caution("The time and the status are named for different endpoints."),
    "no_events": _caution("No patient had the event."),
    # Patients and groups
    "one_patient": _caution("There is only one patient."),
    "one_group": _caution("Every patient is in one group, so there is nothing to compare."),
    "grouped_by_status": _caution(
        "The groups come from the status column, so they differ in outcome by definition."
    ),
    "excluded_counts": _caution("The excluded rows stand for {patients}."),
    "filter_cannot_judge": _caution("Rows that a filter could not judge were excluded ({rows})."),
    "filter_spellings": _routine("A filter took several spellings as the same value."),
    "empty_band": _caution("A band of {column} has no patients."),
    "tied_cut": _caution(
        "So many patients share a value of {column} that its cut fills fewer groups than were "
        "asked for."
    ),
    "no_group_to_rename": _caution("A group that was to be renamed or merged is not in the data."),
    "reference_empty": _caution(
        "The chosen reference group has no patients, so the first group took its place."
    ),
    "incomplete_rows": _caution("{account}."),
    # Doubts, gravest first
    "lopsided_exclusions": _doubt(
        "{bias}",
        "The excluded rows depend on the outcome, so these results are likely to be biased",
    ),
    "uncounted_events": _doubt(
        "Some patients count as censored although an unused column shows the event for them.",
        "An unused column shows events in patients who count as censored",
    ),
    "repeated_patient": _doubt(
        "A patient's identifier is repeated in {rows}. Each row was counted as a separate patient.",
        "Some patients have several rows, and each row is counted",
    ),
    "start_stop_rows": _doubt(
        "Patients have several rows, one for each interval. Counts of patients are counts of rows.",
        "Some patients have several rows, and each row is counted",
    ),
    "unused_entry": _doubt(
        "A column looks like an entry time but was not used: everyone is at risk from time 0.",
        "A column of entry times seems to be unused: everyone is at risk from time 0",
    ),
    "unused_count": _doubt(
        "A column looks like a count of patients but was not used: each row is one patient.",
        "A column of counts seems to be unused: each row is one patient",
    ),
    # Death rates, for the lesson on life tables, which has no report
    "rows_without_age": _routine(),
    "open_age_as_one_year": _caution(),
    "last_age_open": _routine(),
    "oldest_ages_empty": _routine(),
    "rate_spike": _caution(),
    "unusual_mortality": _caution(),
}
