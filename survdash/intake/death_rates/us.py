"""The shipped US death probabilities. They are public, so all sessions share them."""

from __future__ import annotations

from functools import cache

import pandas as pd

import survengine as se
from survdash.resources import DATASETS


@cache
def _probabilities() -> pd.DataFrame:
    return pd.read_csv(DATASETS / "population" / "us.csv")


@cache
def us_life_table(sex: str, year: int) -> se.PeriodLifeTable:
    rows = _probabilities()
    rows = rows[rows["year"] == year]
    return se.period_life_table(rows["age"], rows[sex])


def is_interpolated(year: int) -> bool:
    return year < 2000 and year % 10 != 0


def us_template() -> bytes:
    """The latest year, in a layout that an upload is read from with no questions."""
    rows = _probabilities()
    rows = rows[rows["year"] == rows["year"].max()]
    long = rows.melt(["year", "age"], var_name="sex", value_name="death_probability")
    columns = ["age", "sex", "year", "death_probability"]
    text: str = long[columns].to_csv(index=False, float_format="%.6f")
    return text.encode()
