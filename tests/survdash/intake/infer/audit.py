"""An audit of 24 patients whose follow-up is known, with any choice of columns."""

import datetime

from survdash.cohort.build import build_cohort
from survdash.cohort.suggest import suggest
from survdash.intake.files.read import read_table
from survdash.plan import Plan

N = 24
DAYS = [120 + 37 * patient for patient in range(N)]
DIED = [patient % 3 != 0 for patient in range(N)]
_STARTS = [datetime.date(2015, 1, 13) + datetime.timedelta(days=29 * n) for n in range(N)]


def after(days, where=(True,) * N, otherwise=""):
    """Dates so many days after each patient's start."""
    days = [days] * N if isinstance(days, int) else days
    dates = (start + datetime.timedelta(days=day) for start, day in zip(_STARTS, days, strict=True))
    return [f"{date:%d/%m/%Y}" if on else otherwise for date, on in zip(dates, where, strict=True)]


def coded(dead, alive):
    return [dead if died else alive for died in DIED]


def changed(cells, **by_patient):
    """`p3="x"` replaces the cell of the fourth patient."""
    return [by_patient.get(f"p{patient}", cell) for patient, cell in enumerate(cells)]


START, EXIT, DEATH = after(0), after(DAYS), after(DAYS, DIED)
LAST_SEEN = after(DAYS, [not died for died in DIED])
DATES = {"Date of diagnosis": START, "Date of death": DEATH, "Date of last contact": LAST_SEEN}


def csv_of(columns):
    rows = [columns, *zip(*columns.values(), strict=True)]
    return "".join(",".join(f'"{cell}"' for cell in row) + "\n" for row in rows).encode()


def sheet(columns):
    return read_table(csv_of(columns), "audit.csv")


def read(columns, plan=None):
    table = sheet(columns)
    suggestion = suggest(table, plan or Plan())
    assert suggestion.question is None
    return build_cohort(table, suggestion.plan)


def asked(columns, plan=None):
    return suggest(sheet(columns), plan or Plan()).question


def is_right(cohort):
    return cohort.data.time.tolist() == DAYS and cohort.data.event.tolist() == DIED
