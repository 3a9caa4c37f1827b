"""Life tables as a lesson: a sentence, a figure, the tables, and what they mean."""

from __future__ import annotations

import math
from collections.abc import Sequence

from survdash.errors import ChoiceNeededError, InputError
from survdash.intake import wording
from survdash.intake.death_rates.build import life_table
from survdash.intake.death_rates.columns import RateColumns
from survdash.intake.death_rates.rows import Schedule
from survdash.intake.death_rates.us import is_interpolated, us_life_table
from survdash.notices.message import code_of, labelled
from survdash.plan.lessons.life_tables import Figure, LifeTablesLesson
from survdash.sections.blocks import words
from survdash.sections.blocks.chart import Dash
from survdash.sections.blocks.section import Block, Heading, Note, Section, Sentence
from survdash.sections.learn.life_tables.figures import Population, chart
from survdash.sections.learn.life_tables.tables import (
    age_name,
    band_name,
    full_table,
    people,
    summary_table,
    years,
)

SEXES = ("female", "male")
DASHES: tuple[Dash, ...] = ("solid", "dash", "dot", "dashdot")
PERIOD_MEANING = (
    "A period table follows 100,000 imaginary people who meet, at every age, the death rates of "
    "one period. It sums up that period and is not a forecast: where death rates go on falling, "
    "people born then live longer, on average, than it says."
)
MEAN_MEANING = (
    "Life expectancy is a mean, not a limit or one person's outlook. Deaths in childhood pull it "
    "down, and the expected age at death rises with every birthday reached."
)
CONVENTIONS = (
    "Those who die live half of that year of age, and infants a tenth of it. After the last death "
    "rate, the hazard is taken to keep rising, doubling about every 7 years."
)
BAND_CONVENTIONS = (
    "In wider bands, those who die live 1.5 years of ages 1–4, 0.5 of a band that starts at birth, "
    "and about half of the others, adjusted for rising adult mortality and falling numbers."
)
FROM_PROBABILITIES = "The hazard is −ln(1 − q) divided by the years in the band."
FROM_RATES = (
    "The hazard is the death rate, m, and q is set so that deaths divided by years lived equal m. "
    "An open last band has a life expectancy of 1 / m."
)
US_SOURCE = "US death rates are those of survexp.us in the R package survival."


def us_section(lesson: LifeTablesLesson) -> Section:
    shown = list(dict.fromkeys((lesson.year, *lesson.compare)))
    populations = [
        Population(f"{sex.title()}s, {year}", us_life_table(sex, year), colour, dash)
        for year, dash in zip(shown, DASHES, strict=False)
        for colour, sex in enumerate(SEXES)
        if lesson.sex in {"both", sex}
    ]
    notes = []
    if between := [str(year) for year in sorted(shown) if is_interpolated(year)]:
        text = (
            f"The rates for {words.listed(between)} are interpolated between census years, so "
            "they show no single year's epidemic or war."
        )
        notes.append(Note(text, "hint"))
    return _section(populations, lesson, [], notes, (US_SOURCE, CONVENTIONS, FROM_PROBABILITIES))


def uploaded_section(
    schedules: Sequence[Schedule], columns: RateColumns, lesson: LifeTablesLesson
) -> Section:
    if not schedules:
        raise ChoiceNeededError("Choose at least one population to show.")
    populations: list[Population] = []
    concerned: dict[str, list[str]] = {}
    for colour, schedule in enumerate(schedules):
        try:
            table, notices = life_table(schedule, columns)
        except InputError as error:
            if len(schedules) == 1 or isinstance(error, ChoiceNeededError):
                raise
            raise InputError(f"{wording.shortened(schedule.label)}: {error}") from error
        populations.append(Population(schedule.label, table, colour))
        for notice in notices:
            concerned.setdefault(notice, []).append(schedule.label)
    notes = [
        Note(text if len(labels) == len(schedules) else labelled("; ".join(labels), text))
        for text, labels in concerned.items()
    ]
    methods = [CONVENTIONS, FROM_RATES if columns.kind == "rate" else FROM_PROBABILITIES]
    if any(notice.code == "abridged" for each in populations for notice in each.table.notices):
        methods.insert(1, BAND_CONVENTIONS)
    # Doubt about the scale concerns every number, so it comes before them.
    urgent = [note for note in notes if code_of(note.text) == "unusual_mortality"]
    others = [note for note in notes if note not in urgent]
    return _section(populations, lesson, urgent, others, tuple(methods))


def _section(
    populations: Sequence[Population],
    lesson: LifeTablesLesson,
    warnings: Sequence[Note],
    notes: Sequence[Note],
    methods: tuple[str, ...],
) -> Section:
    blocks: list[Block] = [*warnings, Sentence(_finding(populations[0], lesson.topic, lesson.age))]
    estimable = any(math.isfinite(each.table.life_expectancy[0]) for each in populations)
    if estimable or lesson.topic != "expectancy":
        blocks.append(chart(populations, lesson.topic, lesson.age, us=lesson.source == "us"))
    blocks += [
        *notes,
        summary_table(populations, lesson.age),
        full_table(populations, lesson.age),
        Heading("What a period table means"),
        Sentence(PERIOD_MEANING),
        Sentence(MEAN_MEANING),
        Note(" ".join(methods), "hint"),
    ]
    return Section("Population life tables", tuple(blocks), methods)


def _finding(population: Population, figure: Figure, age: int) -> str:
    table, row = population.table, population.band(age)
    start, width, left = table.age[row], table.width[row], table.life_expectancy[row]
    ages = f"age{'s' * int(width > 1)} {band_name(start, width)}"
    first = table.life_expectancy[0]
    overall = f"life expectancy at {age_name(table.age[0])} is {years(first)}"
    overall += " years" * math.isfinite(first)
    if figure == "deaths":
        text = f"{people(table.deaths[row])} of the 100,000 die at {ages}"
        if math.isfinite(median := table.median_age_at_death):
            text += f", and half have died by age {years(median)}"
    elif figure == "hazard" and math.isfinite(table.hazard[row]):
        text = f"the hazard at {ages} is {words.number(table.hazard[row])} a year"
        if math.isfinite(width):
            dying = words.number(1000 * table.death_probability[row])
            text += f"; of 1,000 who reach it, {dying} die before age {start + width:g}"
    elif figure == "hazard":
        text = f"the death rates give no hazard at {ages}"
    elif row == 0:
        text = overall
    elif figure == "expectancy" and math.isfinite(left):
        text = f"{overall}; at {start:g} it is {years(left)} years, to age {years(start + left)}"
    else:
        text = f"{people(table.survivors[row])} of 100,000 reach age {start:g}, and {overall}"
    return f"{population.label}: {text}."
