import datetime as dt
import random

import pandas as pd
import pytest

from survdash.errors import ChoiceNeededError, InputError
from survdash.intake.cells.dates.column import looks_like_dates
from tests.command import analyzed
from tests.survdash.intake.cells.dates.studies import follow


def study(pattern, kind=int, first=dt.date(2015, 1, 1), span=1500):
    """(columns, days of follow-up)"""
    rng = random.Random(6)
    starts = [first + dt.timedelta(days=rng.randrange(span)) for _ in range(40)]
    days = [rng.randrange(1, span // 2) for _ in starts]
    ends = [start + dt.timedelta(days=day) for start, day in zip(starts, days, strict=True)]
    dates = {"start": starts, "end": ends}
    return {name: [kind(day.strftime(pattern)) for day in dates[name]] for name in dates}, days


@pytest.mark.parametrize("kind", [str, int, float])
@pytest.mark.parametrize("pattern", ["%d%m%y", "%m%d%y", "%y%m%d", "%d%m%Y", "%m%d%Y"])
@pytest.mark.parametrize("year", [1998, 2002, 2015])
def test_digits_are_read_in_every_order_with_or_without_their_zeros(pattern, kind, year):
    columns, days = study(pattern, kind, dt.date(year, 1, 1))
    assert follow(columns).days == days
    assert looks_like_dates(pd.Series(columns["start"], name="x"))


def test_a_year_first_with_separators_is_read_when_the_study_shows_it():
    columns, days = study("%y/%m/%d", str)
    assert follow(columns).days == days


def test_an_unsure_order_is_asked_and_the_answer_is_shown():
    doubtful = {"start": [110203, 100405], "end": [120203, 110405]}
    with pytest.raises(ChoiceNeededError, match="11 February 2003 .dmy.*3 February 2011 .ymd"):
        follow(doubtful)
    assert follow(doubtful, order="dmy").days == [1, 1]
    assert follow(doubtful, order="mdy").days == [30, 31]
    read = follow(doubtful, order="ymd")
    assert read.days == [365, 365]
    assert "without separators" in read.notices
    assert "'110203' is 3 February 2011" in read.notices


def test_a_lone_date_that_lost_its_zero_follows_the_other_columns():
    read = follow("start;end;seen|250318;20418;|260318;;280318", order="dmy")
    assert (read.days, read.events) == ([8, 2], [True, False])


def test_a_few_five_digit_dates_are_judged_together():
    columns = {"start": [12510, 21610, 30410], "end": [31810, 40810, 51210]}
    assert follow(columns, order="mdy").days == [52, 51, 69]


def test_slips_and_placeholders_among_six_digits_are_listed():
    columns, days = study("%d%m%y")
    columns["start"][:4] = [310218, 999999, 0, 51318]
    read = follow(columns)
    assert (read.days, list(read.excluded)) == (days[4:], [2, 3, 4, 5])
    assert "placeholder" in read.excluded[3]


@pytest.mark.parametrize("pattern", ["%y%m%d", "%y/%m/%d"])
def test_one_date_with_the_year_last_does_not_turn_the_others_round(pattern):
    columns, days = study(pattern, str)
    columns["start"][0] = "13/05/2015"
    read = follow(columns)
    assert (read.days, list(read.excluded)) == (days[1:], [2])


def test_excel_numbers_that_would_also_fit_stay_excel_numbers():
    # Each of these is a day from 4 January to 4 December of some year.
    starts = list(range(40101, 41200, 37))
    read = follow({"start": starts, "end": [start + 45 for start in starts]})
    assert read.days == [45] * len(starts)
    assert "Excel dates" in read.notices


@pytest.mark.parametrize("sound", [43895, "05/03/2020"])
def test_one_six_digit_number_among_other_dates_is_listed(sound):
    read = follow({"start": [130318, *[sound] * 3, "2020-03-01", "25/03/2020"], "end": 44000})
    assert list(read.excluded) == [2]


@pytest.mark.parametrize("pattern", ["%Y%m", "%m%Y"])
def test_months_are_not_taken_for_days(pattern):
    with pytest.raises(InputError, match="holds no dates"):
        follow(study(pattern, str, dt.date(2003, 1, 1))[0])


@pytest.mark.parametrize(
    "numbers",
    [
        range(100101, 100160),
        range(180101, 181101),
        range(1012001, 1012020),
        [site * 1000 + patient for site in range(101, 113) for patient in range(1, 20)],
        [180000 + site * 100 + patient for site in range(1, 9) for patient in range(1, 25)],
        random.Random(1).sample(range(100_000, 1_000_000), 80),
        random.Random(2).sample(range(100_100, 101_300), 80),
        range(150_000, 400_000, 1000),
        [110203, 150612, 200101],
    ],
)
def test_record_numbers_and_amounts_do_not_look_like_dates(numbers):
    assert not looks_like_dates(pd.Series(numbers, name="Chart"))


def test_a_name_tells_a_few_dates_from_other_numbers():
    assert looks_like_dates(pd.Series([110203, 150612, None], name="Date of death"))
    assert not looks_like_dates(pd.Series([457803, 159912, None], name="Date of death"))


def test_a_file_of_six_digit_dates_is_read_without_flags(tmp_path):
    columns, _ = study("%d%m%y")
    sheet = pd.DataFrame({"Chart": range(100101, 100141), "Diagnosed": columns["start"]})
    ends = [str(end) for end in columns["end"]]
    sheet["Date of death"] = ["?", *ends[1:30], *[""] * 10]
    sheet["Last seen"] = [ends[0], *[""] * 29, *ends[30:]]
    sheet.to_csv(tmp_path / "audit.csv", index=False)
    result = analyzed(tmp_path / "audit.csv")
    assert [entry["row"] for entry in result["excluded"]] == [2]
    assert (result["groups"][0]["n"], result["groups"][0]["events"]) == (39, 29)


@pytest.mark.parametrize("pattern", ["%d%m%y", "%y%m%d", "%d%m%Y"])
def test_an_unknown_among_digits_is_no_blank_whatever_the_name(pattern, tmp_path):
    columns, _ = study(pattern)
    sheet = pd.DataFrame({"a": columns["start"], "b": ["?", *columns["end"][1:]]})
    sheet["c"] = columns["end"]
    sheet.to_csv(tmp_path / "audit.csv", index=False)
    result = analyzed(tmp_path / "audit.csv", "--start", "a", "--end", "b", "--last-seen", "c")
    assert [entry["row"] for entry in result["excluded"]] == [2]
