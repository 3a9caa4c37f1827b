import datetime as dt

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


def with_starts(starts):
    return {"start": starts, "end": ["2021-01-01"] * len(starts)}


@pytest.mark.parametrize(
    ("pattern", "slip"),
    [
        ("%d.%m.%Y", "05.13.2018"),
        ("%d/%m/%Y", "05.13.2018"),
        ("%m/%d/%Y", "13/05/2018"),
        ("%d/%m/%y", "05/13/18"),
        ("%d%m%Y", "05132018"),
    ],
)
def test_one_date_in_the_other_order_is_listed_and_the_rest_are_read(pattern, slip):
    starts = [dt.date(2018, 1, 2) + dt.timedelta(days=23 * n) for n in range(12)]
    read = follow(with_starts([slip, *(day.strftime(pattern) for day in starts)]))
    assert read.days == [(dt.date(2021, 1, 1) - day).days for day in starts]
    assert list(read.excluded) == [2]
    assert slip in read.excluded[2]
    assert f"in row 2 ('{slip}'). Check its other dates" in read.notices


def test_a_few_slips_are_listed_but_a_batch_in_the_other_order_is_refused():
    sound = [f"{day}/{month}/2018" for day in range(10, 29) for month in (3, 4, 5)]
    slips = [f"5/{day}/2018" for day in range(13, 23)]
    assert list(follow(with_starts(slips[:3] + sound)).excluded) == [2, 3, 4]
    with pytest.raises(InputError, match="mixes two date orders"):
        follow(with_starts(slips + sound))


def test_a_doubtful_date_that_is_written_like_the_slip_is_not_guessed():
    sound = [f"{day}/03/2018" for day in range(10, 29)]
    with pytest.raises(InputError, match="mixes two date orders"):
        follow(with_starts(["05.13.2018", "05.03.2018", *sound]))


@pytest.mark.parametrize(("third", "days"), [("", 61), ("20/03/2020", 65)])
def test_a_slip_does_not_turn_a_column_of_few_dates_round(third, days):
    read = follow(
        {
            "start": [f"{day}/01/2020" for day in range(13, 19)],
            "end": ["05/13/2020", "03/02/2020", third, "", "", ""],
            "seen": ["16/03/2020"] * 6,
        }
    )
    assert list(read.excluded) == [2]
    assert read.days[:2] == [20, days]


def test_a_slip_in_another_column_does_not_cancel_its_evidence():
    born = ["05/13/1950", *(f"{day}/05/1950" for day in range(13, 18))]
    assert (
        follow({"start": ["03/04/2020"] * 6, "end": ["05/04/2020"] * 6, "born": born}).days[0] == 2
    )


def test_two_typed_dates_that_disagree_do_not_stop_a_column_of_stored_ones():
    read = follow(with_starts(["25/12/2020", "12.26.2020", *["2020-12-30"] * 5]))
    assert (read.days, list(read.excluded)) == ([7, 2, 2, 2, 2, 2], [3])
