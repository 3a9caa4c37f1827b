import datetime as dt

import numpy as np
import pandas as pd
import pytest

from tests.survdash.intake.files.formats.files import read, said, saved

pytestmark = pytest.mark.usefixtures("readers_in_this_process")

DAY = dt.datetime(2019, 3, 5)
NOON = DAY + dt.timedelta(hours=12, seconds=1)
SINCE_1582, SINCE_1960 = NOON - dt.datetime(1582, 10, 14), NOON - dt.datetime(1960, 1, 1)
SECONDS = SINCE_1960.total_seconds()
THIRTY_HOURS = 30 * 3600
# For each kind of file: formats, a stored number, and what it means.
STORED = {
    "sav": [
        ("DATE11 ADATE10 EDATE10 SDATE10 JDATE7 QYR8 MOYR8 WKYR10", SINCE_1582.days * 86400, DAY),
        ("DATETIME20 DATETIME23.2 YMDHMS19", SINCE_1582.total_seconds(), NOON),
        ("TIME8 TIME11.2 DTIME11 MTIME8", THIRTY_HOURS, 1.25),
        ("TIME5", -6 * 3600, -0.25),
        ("F8.2 WKDAY9 MONTH9", 3, 3),
    ],
    "dta": [
        ("%td %tdnn/dd/CCYY %-tdDD_Mon_YY %dD_m_Y %d", SINCE_1960.days, DAY),
        ("%tc %tcCCYY-NN-DD_HH:MM %tcDDmonYY %tcHH:MM:SS", 1000 * SECONDS, NOON),
        ("%tcHH:MM %tchh:MM_am", 1000 * THIRTY_HOURS, 1.25),
        ("%tw", 59 * 52 + 9, DAY),
        ("%tm %tmMon_CCYY", 59 * 12 + 2, dt.datetime(2019, 3, 1)),
        ("%tq", -1, dt.datetime(1959, 10, 1)),
        ("%th", 59 * 2 + 1, dt.datetime(2019, 7, 1)),
        ("%ty %9.0g", 2019, 2019),
    ],
    "xpt": [
        ("DATE9. DDMMYYP10. YYMMDD10. E8601DA10. WORDDATE18. MONYY7. YEAR4.", SINCE_1960.days, DAY),
        ("DTDATE9. DATETIME20. E8601DT19. DTMONYY7. TOD8.", SECONDS, NOON),
        ("TIME8. HHMM5. HOUR4. MMSS8. TOD5.", THIRTY_HOURS, 1.25),
        ("BEST12. DAYSFMT. COMMA8.", 3, 3),
    ],
}


@pytest.mark.parametrize("extension", STORED)
def test_the_declared_format_says_what_a_number_means(extension, tmp_path):
    cases = [(each, *rest) for formats, *rest in STORED[extension] for each in formats.split()]
    columns = {f"v{at}": [float(case[1]), np.nan] for at, case in enumerate(cases)}
    formats = {name: case[0] for name, case in zip(columns, cases, strict=True)}
    table = read(saved(tmp_path, extension, columns | {"id": [1, 2]}, variable_format=formats))
    found = {formats[name]: table.frame[name][1] for name in columns}
    assert found == {declared: meaning for declared, _, meaning in cases}
    assert table.frame.loc[2, list(columns)].isna().all()
    assert ("read as its first day" in said(table)) == (extension == "dta")


def test_open_ranges_of_missing_codes(tmp_path):
    day = SINCE_1582.days * 86400.0
    ranges = {
        "died": [{"lo": -np.inf, "hi": 0}],
        "seen": [{"lo": day + 86400, "hi": np.inf}],
    }
    content = saved(
        tmp_path,
        "sav",
        {"died": [day, -9], "seen": [day, 2 * day]},
        variable_format=dict.fromkeys(ranges, "EDATE10"),
        missing_ranges=ranges,
    )
    table = read(content)
    assert table.frame.to_dict("list") == {name: [DAY, pd.NaT] for name in ranges}
    assert '0 and below in "died"; 2019-03-06 and above in "seen"' in said(table)


def test_a_number_that_is_no_date_does_not_become_a_blank(tmp_path):
    columns = {"died": [SINCE_1960.days, 99999999, np.nan], "id": [1, 2, 3]}
    frame = read(saved(tmp_path, "dta", columns, variable_format={"died": "%td"})).frame
    assert frame["died"].dropna().to_dict() == {1: "2019-03-05", 2: "code 99999999"}
