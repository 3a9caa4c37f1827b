import pytest

from survdash.errors import ChoiceNeededError, InputError
from tests.survdash.intake.cells.dates.studies import follow

DOUBTFUL = "start;end|03/04/2020;05/04/2020"
DAMAGED = (
    "start;end|2020-03-01;25/01/2020|14/02/2020;2020-05-03|2020-02-06;2020-09-06"
    "|20/06/2020;30/06/2020"
)


def test_doubt_is_a_question_that_shows_both_ways():
    with pytest.raises(ChoiceNeededError, match="3 April 2020 .dmy. or 4 March 2020") as question:
        follow(DOUBTFUL)
    assert question.value.flag == "--date-order"
    assert follow(DOUBTFUL, order="mdy").days == [61]
    read = follow(DOUBTFUL, order="dmy")
    assert read.days == [2]
    assert read.notices == "Dates are read as day/month/year, so '03/04/2020' is 3 April 2020."


def test_only_columns_of_the_same_shape_settle_it():
    study = "start;end;born;scan|03/04/2020;05/04/2020;{};{}"
    assert follow(study.format("12/25/1950", "25.12.2019")).days == [61]
    for others in (("25.12.1950", ""), ("25/12/1950", "12/25/2019")):
        with pytest.raises(ChoiceNeededError):
            follow(study.format(*others))


def test_no_question_when_both_orders_agree():
    assert follow("start;end|01/01/2020;02/02/2020").days == [32]


def test_conflict_in_one_column_names_the_rows():
    study = "start;end|13/01/2020;2021-01-13|01/14/2020;2021-01-14"
    with pytest.raises(InputError, match="day/month/year in row 2 .* month/day/year in row 3"):
        follow(study)
    read = follow(study, order="dmy")
    assert (read.days, list(read.excluded)) == ([366], [3])
    assert "cannot be day/month/year in row 3" in read.notices


def test_a_choice_that_the_column_contradicts_is_refused():
    with pytest.raises(InputError, match="cannot be month/day/year in rows 2 and 3"):
        follow("start;end|13/01/2020;01/01/2021|14/01/2020;01/01/2021", order="mdy")


def test_two_digit_year_first_is_asked_unless_proved():
    study = "start;end|19/03/25;19/04/02|19/05/14;20/05/14"
    with pytest.raises(ChoiceNeededError, match="25 March 2019 .ymd."):
        follow(study)
    assert follow(study, order="ymd").days == [8, 366]
    assert follow("start;end|98/03/25;98/04/02").days == [8]
    assert follow("start;end|25/03/19;02/04/19").days == [8]


def test_excel_damage_is_asked_about_then_mended_or_kept():
    with pytest.raises(ChoiceNeededError, match="exchanged day and month.*3 January 2020"):
        follow(DAMAGED)
    mended = follow(DAMAGED, order="dmy")
    assert mended.days == [22, 20, 7, 10]
    assert "changed back" in mended.notices
    assert follow(DAMAGED, order="ymd").days == [79, 213, 10]


def test_a_stored_date_past_the_12th_rules_out_damage():
    read = follow("start;end|2020-01-01;25/01/2020|2020-01-02;2020-02-13|2020-01-20;2020-02-03")
    assert (read.days, read.notices) == ([24, 42, 14], "")
