"""What really happened to the patients, and the columns that record it."""

import datetime
from dataclasses import dataclass, field

DAYS_IN = {"days": 1, "weeks": 7, "months": 30.4375, "years": 365.25}
_CLOSED = datetime.date(2024, 2, 29)


@dataclass(frozen=True)
class Patient:
    start: datetime.date
    days: int
    died: bool
    age: int

    def on_day(self, day):
        return self.start + datetime.timedelta(days=day)

    @property
    def end(self):
        return self.on_day(self.days)


@dataclass
class Column:
    name: str
    # Text, numbers, dates, or None for a blank.
    cells: list
    # What it is to the outcome, such as "start" or "status". None for an unrelated column.
    role: str | None = None


@dataclass(frozen=True)
class Fate:
    """What may be made of one row. With no `time`, it can only be listed as excluded."""

    time: float | None = None
    died: bool = False
    # The row has a flaw, so to list it is right too.
    may_be_listed: bool = False


LISTED = Fate(may_be_listed=True)


@dataclass
class Record:
    """The columns that hold the outcome, and a fate for each patient."""

    layout: str
    columns: list[Column]
    fates: list[Fate]
    unit: str = "days"
    # How far a time may be from the truth, where the sheet also holds it rounded.
    rounding: float = 0.0
    # The sheet does not say enough, so any answer without a question is a guess.
    needs_question: bool = False
    # The status values that mean death.
    deaths: list[str] = field(default_factory=list)

    def column(self, role):
        return next((column for column in self.columns if column.role == role), None)


def draw_patients(rng):
    """At least five of them die and five do not."""
    count = rng.choice([rng.randint(25, 60), rng.randint(60, 200)])
    first = datetime.date(rng.randint(2009, 2018), 1, 1)
    mean_life, mean_loss = rng.uniform(400, 3000), rng.uniform(1500, 8000)
    patients = []
    for _ in range(count):
        start = first + datetime.timedelta(days=rng.randrange(4 * 365))
        life = 5 + round(rng.expovariate(1 / mean_life))
        watched = 30 + round(rng.expovariate(1 / mean_loss))
        watched = min(watched, (_CLOSED - start).days - rng.randrange(120))
        age = min(94, max(19, round(rng.gauss(64, 12))))
        patients.append(Patient(start, min(life, watched), life <= watched, age))
    deaths = sum(patient.died for patient in patients)
    return patients if 5 <= deaths <= count - 5 else draw_patients(rng)
