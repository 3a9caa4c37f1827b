"""The summary and the full life table."""

from __future__ import annotations

import math
from collections.abc import Sequence

import pandas as pd

from survdash.sections.blocks import words
from survdash.sections.blocks.section import ResultTable
from survdash.sections.learn.life_tables.figures import Population


def years(value: float) -> str:
    return words.fixed(value, 1)


def people(value: float) -> str:
    return "<1" if 0 < value < 0.5 else words.fixed(value, 0)


def band_name(age: float, width: float) -> str:
    if math.isinf(width):
        return f"{age:g}+"
    return f"{age:g}" if width == 1 else f"{age:g}–{age + width - 1:g}"


def _names(rows: pd.DataFrame) -> list[str]:
    """A name that broke before its year would double the height of every row."""
    return [label.replace(", ", ",\N{NO-BREAK SPACE}") for label in rows["population"]]


def summary_table(populations: Sequence[Population], age: int) -> ResultTable:
    values = pd.DataFrame(
        {
            "population": each.label,
            "first_age": each.table.age[0],
            "life_expectancy_at_first_age": each.table.life_expectancy[0],
            "median_age_at_death": each.table.median_age_at_death,
            "age": each.table.age[each.band(age)],
            "survivors_at_age": each.table.survivors[each.band(age)],
            "life_expectancy_at_age": each.table.life_expectancy[each.band(age)],
        }
        for each in populations
    )

    def present(rows: pd.DataFrame) -> pd.DataFrame:
        def at(heading: str, ages: str, column: str, show: words.Format) -> dict[str, list[str]]:
            if rows[ages].nunique() == 1:
                return {f"{heading} at {age_name(rows[ages].iloc[0])}": [*map(show, rows[column])]}
            pairs = zip(rows[column], rows[ages], strict=True)
            cells = [f"{show(value)} at {age_name(reached)}" for value, reached in pairs]
            return {f"{heading} at the first age" if ages == "first_age" else heading: cells}

        medians = rows["median_age_at_death"]
        return pd.DataFrame(
            {"Population": _names(rows)}
            | at("Life expectancy", "first_age", "life_expectancy_at_first_age", years)
            | {
                "Median age at death": [
                    words.NOT_REACHED if pd.isna(m) else years(m) for m in medians
                ]
            }
            | at("Survivors", "age", "survivors_at_age", people)
            | at("Life expectancy", "age", "life_expectancy_at_age", years)
        )

    return ResultTable("life-expectancy", "Life expectancy (years)", values, present)


def age_name(age: float) -> str:
    return f"age {age:g}" if age else "birth"


def _present_full(rows: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Population": _names(rows),
            "Age": [*map(band_name, rows["age"], rows["width"])],
            "Probability of dying, q": [words.fixed(q, 6) for q in rows["death_probability"]],
            "Hazard": ["–" if pd.isna(rate) else words.fixed(rate, 6) for rate in rows["hazard"]],
            "Survivors, l": rows["survivors"].map(people),
            "Deaths, d": rows["deaths"].map(people),
            "Years lived, L": rows["years_lived"].map(people),
            "Total years left, T": rows["years_remaining"].map(people),
            "Life expectancy, e": rows["life_expectancy"].map(years),
        }
    )


def full_table(populations: Sequence[Population], age: int) -> ResultTable:
    frames = [each.table.to_frame().assign(population=each.label) for each in populations]
    values = pd.concat(frames, ignore_index=True)
    return ResultTable(
        "life-table",
        "The full life table",
        values[["population", *values.columns[:-1]]],
        _present_full,
        "d = l × q, and the next l is l − d. T adds up L from that age on, and e = T / l.",
        detail=True,
        focus=populations[0].band(age),
    )
