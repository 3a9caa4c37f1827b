import pytest

from survdash.errors import ChoiceNeededError, InputError
from tests.survdash.intake.cells.dates.studies import follow


def january(text, **choices):
    """Each #DD is that day of January 2020."""
    return follow(text.replace("#", "2020-01-"), **choices)


def test_a_filled_end_is_the_event_and_a_blank_one_is_censored():
    read = january("start;end;seen|#01;#11;|#01;;#21|#01;#01;junk|#01;;|;#05;")
    assert (read.days, read.events) == ([10, 20, 0], [True, False, True])
    assert read.excluded == {5: "last-seen date is missing", 6: "start date is missing"}


@pytest.mark.parametrize("study", ["start;end|#01;#11|#01;", "start;end;status|#01;#11;1|#01;;0"])
def test_a_blank_end_is_a_question_until_there_is_a_cut_off(study):
    with pytest.raises(ChoiceNeededError) as question:
        january(study)
    assert question.value.flag == "--last-seen"
    read = january(study, cut_off="2020-01-31")
    assert (read.days, read.events) == ([10, 30], [True, False])
    assert "censored at the cut-off, 31 January 2020" in read.notices


@pytest.mark.parametrize("column", ["end", "seen"])
def test_one_date_with_a_status(column):
    read = january(f"start;{column};status|#01;#03;1|#01;#04;0|#01;#05;0|#01;;0|#01;;1")
    assert (read.days, read.events) == ([2, 3, 4], [True, False, False])
    assert list(read.excluded) == [5, 6]


def test_the_cut_off_day_counts():
    read = january(
        "start;end;seen|#01;#10;|#01;#11;|#01;;#20|#01;;#05|#10;#12;|#11;#12;", cut_off="2020-01-10"
    )
    assert (read.days, read.events) == ([9, 9, 9, 4, 0], [True, False, False, False, False])
    assert read.excluded == {7: "start date is after the cut-off (2020-01-11)"}


def test_with_times_the_cut_off_is_the_end_of_its_day():
    read = january("start;end|#01 12:00;#10 18:00|#01 12:00;#11 06:00", cut_off="2020-01-10")
    assert (read.days, read.events) == ([9.25, 9.5], [True, False])


def test_contradictions_with_the_status_are_never_silent():
    read = january(
        "start;end;seen;status|#01;#05;#09;0|#01;;#09;1|#01;#06;;0|#01;2020-02-31;#09;0|#01;0;#08;0"
        + "|#01;;#03;0" * 4
    )
    assert (read.days, any(read.events)) == ([5, 7, 2, 2, 2, 2], False)
    assert list(read.excluded) == [2, 3, 5]
    for words in ("date: row 2", "missing: row 3", "has a date in row 4", "placeholder"):
        assert words in read.notices


def test_seen_after_the_event_is_ordinary_only_for_relapse():
    assert "after the event in row 2" in january("start;end;seen|#01;#05;#09").notices
    read = january("start;relapse;seen|#01;#05;#09", end="relapse")
    assert (read.days, read.notices) == ([4], "")


def test_backward_and_future_dates_are_excluded_aloud():
    read = january("start;end|#05;#04|#05;2202-01-05|#05;#06")
    assert read.excluded == {
        2: "end date is before the start date (2020-01-04)",
        3: "end date is in the future (2202-01-05)",
    }
    assert "row 2" in read.notices
    assert "row 3" in read.notices


def test_a_study_shifted_into_the_future_is_kept():
    read = follow("start;end|2150-01-01;2150-01-09")
    assert read.days == [8]
    assert "in the future" in read.notices


@pytest.mark.parametrize(
    ("choices", "flag"),
    [
        ({"start": None}, "--start"),
        ({"end": None}, "--end"),
        ({"end": "start"}, "--end"),
        ({"last_seen": "end"}, "--last-seen"),
        ({"last_seen": "absent"}, "--last-seen"),
    ],
)
def test_bad_choices_name_their_flag(choices, flag):
    with pytest.raises(InputError) as refusal:
        january("start;end|#01;#02", **choices)
    assert refusal.value.flag == flag
