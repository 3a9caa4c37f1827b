import datetime as dt
import random

import pandas as pd
import pytest

from survdash.errors import InputError
from survdash.intake.cells.dates.column import looks_like_dates
from tests.survdash.intake.cells.dates.studies import follow

FIFTH_OF_MARCH = """2020-03-05|2020/3/5|2020.03.05.|2020. 3. 5.|20200305|05MAR2020|5-Mar-20
Mar 5th, 2020|Thursday, March 5, 2020|5th of March 2020|5. März 2020|5 mars 2020|5 mrt. 2020
5 de marzo de 2020|5 de março de 2020|5 марта 2020 г.|5.III.2020|2020年3月5日|2020년 3월 5일
２０２０年３月５日|20年3月5日|2020-Mar-05|43895|43895.0|43895,25|2020-03-05T23:59:59.5Z|'2020-03-05
05MAR2020:09:30:00|05MAR20:09:30:00|2020年3月5日9:30|March 5, 2020 at 3 PM| 2020–03–05 """


@pytest.mark.parametrize("text", FIFTH_OF_MARCH.replace("\n", "|").split("|"))
def test_ways_to_write_one_day(text):
    assert follow({"start": ["2020-03-01"], "end": [text]}).days == [4]


@pytest.mark.parametrize(
    "text",
    [
        *("unknown", "31/02/2020", "2019", "03/2020", "Mar 2020", "2020-03", "29/02/2021", "7"),
        *("2020-13-01", "2020-03-05 25:00", "5 jui 2020", "2020-03-05?", "05/03/202", "0202-03-05"),
        *("<2020-03-05", "UNK-MAR-2020", "31/02/20", "12:30", "March May 2020", "00/03/2020"),
    ],
)
def test_an_unreadable_event_date_is_never_a_blank(text):
    read = follow(f"start;end;seen|2020-01-01;{text};2021-01-01|2020-01-01;13/01/20;")
    assert "valid date: row 2" in read.notices
    assert (read.days, read.excluded) == ([12], {2: f"end date is not a full, valid date ({text})"})


@pytest.mark.parametrize(
    "text",
    ["1899-12-30", "1900-01-01", "12/31/9999", "00/00/0000", "0", "00/01/1900", "1970-01-01"],
)
def test_placeholders(text):
    read = follow(f"start;end|2020-01-01;{text}|2020-01-01;13/01/2020")
    assert read.excluded == {2: f"end date is a placeholder ({text})"}
    assert "row 2" in read.notices


@pytest.mark.parametrize(
    ("start", "end", "hours"),
    [
        ("2020-01-01 12:30 AM", "2020-01-01 12:30 p.m.", 12),
        ("2020-01-01 11:00 PM", "2020-01-02 5:00 AM", 6),
        ("2020-03-28T12:00:00+01:00", "2020-03-29T12:00:00+0200", 23),
        ("2020-01-01 12:00 EST", "2020-01-01T20:00Z", 3),
        ("2020-01-01 06:00", "2020-01-01 24:00", 18),
        ("43831.25", "43832.5", 30),
        ("2020-01-01 14:00", "2020-01-01", 0),
        ("2020-01-01 14:00", "2020-01-02 00:00:00", 24),
    ],
)
def test_times_of_day(start, end, hours):
    assert follow({"start": [start], "end": [end]}).days == pytest.approx([hours / 24])


def test_times_count_only_if_every_column_has_them():
    read = follow("start;end;seen|2020-01-01 08:00;2020-01-03 20:00;|2020-01-01 08:00;;2020-01-03")
    assert read.days == [2, 2]
    assert "column 'seen' has none" in read.notices


@pytest.mark.parametrize(("zone", "hours"), [(None, 24), ("Europe/Berlin", 23)])
def test_timestamp_columns(zone, hours):
    start = pd.to_datetime(["2020-03-28 12:00", None]).tz_localize(zone)
    read = follow({"start": start, "end": start + pd.DateOffset(days=1)}, cut_off="2021-01-01")
    assert read.days == pytest.approx([hours / 24])
    assert read.excluded == {3: "start date is missing"}


def test_a_sheet_that_mixes_numbers_dates_and_text():
    ends = [43845.0, "2020-01-16", "17/01/2020", dt.datetime(2020, 1, 18), dt.date(2020, 1, 19)]
    read = follow({"start": [43831] * 5, "end": pd.Series(ends, dtype=object)})
    assert read.days == [14, 15, 16, 17, 18]
    assert "'43831' is 1 January 2020" in read.notices


def test_two_digit_years_cross_the_century_and_never_add_one():
    read = follow("start;end|31/12/68;01/01/69|31/12/99;01/01/00|13/01/1915;13/01/20")
    assert read.days == [1, 1]
    assert read.excluded == {4: "century of a two-digit year is in doubt"}


def test_a_column_of_durations_is_refused():
    with pytest.raises(InputError, match="'end' holds no dates") as refusal:
        follow({"start": ["2020-01-01"], "end": [365]})
    assert refusal.value.flag == "--end"


FORMATS = ["%Y-%m-%d", "%Y%m%d", "%d%b%Y", "%B %d, %Y", "%d-%b-%y", "%Y年%m月%d日", "%d%m%Y"] + [
    gap.join(parts)
    for gap in "/.- "
    for year in ("%Y", "%y")
    for parts in (("%d", "%m", year), ("%m", "%d", year))
]


@pytest.mark.parametrize("seed", range(30))
def test_random_formats_read_back(seed):
    rng = random.Random(seed)
    clock = rng.choice(["", " %H:%M", " %I:%M:%S %p", "T%H:%M:%S"])
    step = dt.timedelta(minutes=1) if clock else dt.timedelta(days=1)
    steps = dt.timedelta(days=4000) // step
    starts = [dt.datetime(1992, 1, 1) + rng.randrange(steps) * step for _ in range(60)]
    ends = [start + rng.randrange(steps) * step for start in starts]
    columns = {}
    for name, moments in {"start": starts, "end": ends}.items():
        pattern = rng.choice(FORMATS) + clock
        texts = [moment.strftime(pattern) for moment in moments]
        columns[name] = pd.Series(texts, dtype=rng.choice(["str", "category", object]))
        assert looks_like_dates(columns[name])
    expected = [
        (end - start) / dt.timedelta(days=1) for start, end in zip(starts, ends, strict=True)
    ]
    assert follow(columns).days == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    "cells",
    [[12, 365], [2019, 2020], ["P01", "P02"], [None, None], [True], [10001, 10002], ["1.2.3"], []],
)
def test_other_columns_do_not_look_like_dates(cells):
    assert not looks_like_dates(pd.Series(cells))


def test_a_mostly_blank_column_looks_like_dates():
    assert looks_like_dates(pd.Series([None] * 5000 + ["03/04/2020"]))
