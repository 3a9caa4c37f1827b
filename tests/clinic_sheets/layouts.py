"""The ways in which a sheet records follow-up and death."""

from tests.clinic_sheets import words
from tests.clinic_sheets.study import DAYS_IN, Column, Fate, Record
from tests.clinic_sheets.words import ENGLISH, pick

_IN_CELLS = {
    "days": "{} days|{} d|{}d",
    "weeks": "{} weeks|{} wk|{}w",
    "months": "{} months|{} mo|{} mths|{}mo",
    "years": "{} years|{} yrs|{} y",
}


def draw_record(rng, patients, language):
    layouts = {
        _three_dates: 48,
        _dates_without_status: 9,
        _one_end_date: 14,
        _duration: 16,
    }
    if language is ENGLISH:
        layouts |= {_unit_in_cells: 3, _two_durations: 5, _dates_and_duration: 3, _bare_codes: 2}
    [layout] = rng.choices(list(layouts), list(layouts.values()))
    return layout(rng, patients, language)


def _three_dates(rng, patients, language):
    record = _dates_without_status(rng, patients, language)
    record.layout = "three dates and a status"
    # Beside a date of death even codes without a legend are clear.
    if rng.random() < 0.08:
        return _with_codes(rng, record, patients, language)
    return _with_status(rng, record, patients, language)


def _dates_without_status(rng, patients, language):
    filler = pick(rng, language.fillers) if rng.random() < 0.4 else None
    fillers = rng.choice([[filler], [filler], [filler, filler, None]])
    deaths = [p.end if p.died else rng.choice(fillers) for p in patients]
    seen_if_dead = rng.choice(
        [
            lambda p: None,
            lambda p: filler if filler in ("-", "N/A", "n/a", "x") else None,
            lambda p: p.end,
            lambda p: p.on_day(max(0, p.days - rng.randint(1, 120))),
        ]
    )
    seen = [seen_if_dead(p) if p.died else p.end for p in patients]
    ends = [
        Column(pick(rng, language.death), deaths, "death"),
        Column(pick(rng, language.last_seen), seen, "last seen"),
    ]
    rng.shuffle(ends)
    return Record("three dates", [_start(rng, patients, language), *ends], _in_days(patients))


def _one_end_date(rng, patients, language):
    end = Column(pick(rng, language.end), [p.end for p in patients], "end")
    columns = [_start(rng, patients, language), end]
    record = Record("two dates and a status", columns, _in_days(patients))
    return _with_status(rng, record, patients, language)


def _duration(rng, patients, language):
    return _with_status(rng, _times_alone(rng, patients, language), patients, language)


def _unit_in_cells(rng, patients, language):
    record = _duration(rng, patients, language)
    record.layout = "a duration with its unit in the cells"
    column, form = record.column("time"), pick(rng, _IN_CELLS[record.unit])
    column.name = pick(rng, words.BARE_DURATION)
    column.cells = [form.format(time) for time in column.cells]
    return record


def _two_durations(rng, patients, language):
    blank = rng.choice([None, None, "'--", "NA", "[Not Applicable]", "-"])
    to_death = [p.days if p.died else blank for p in patients]
    to_contact = [blank if p.died else p.days for p in patients]
    if rng.random() < 0.3:
        to_contact = [max(0, p.days - p.died * rng.randint(0, 120)) for p in patients]
    columns = [
        Column(pick(rng, words.DAYS_TO_DEATH), to_death, "time to death"),
        Column(pick(rng, words.DAYS_TO_CONTACT), to_contact, "time to contact"),
    ]
    record = Record("days to death and days to last contact", columns, _in_days(patients))
    return _with_status(rng, record, patients, language)


def _dates_and_duration(rng, patients, language):
    """The sheet's owner has worked the time out in a formula. Either source is right."""
    record = _three_dates(rng, patients, language)
    months = [round(p.days / DAYS_IN["months"], 1) for p in patients]
    record.columns.append(Column(pick(rng, language.duration).format("months"), months, "time"))
    record.layout, record.rounding = "dates and the duration between them", DAYS_IN["months"] / 20
    return record


def _bare_codes(rng, patients, language):
    record = _with_codes(rng, _times_alone(rng, patients, language), patients, language)
    record.layout, record.needs_question = "a duration and codes without a legend", True
    return record


def _start(rng, patients, language):
    surgical = language is ENGLISH and rng.random() < 0.15
    name = pick(rng, words.SURGERY if surgical else language.start)
    return Column(name, [p.start for p in patients], "start")


def _in_days(patients):
    return [Fate(p.days, p.died) for p in patients]


def _times_alone(rng, patients, language):
    [unit] = rng.choices(list(DAYS_IN), [30, 5, 50, 15])
    decimals = {"days": None, "weeks": None, "months": rng.choice([None, 1, 2]), "years": 2}[unit]
    times = [round(p.days / DAYS_IN[unit], decimals) for p in patients]
    name = pick(rng, language.duration).format(pick(rng, language.units[unit]))
    fates = [Fate(time, p.died) for time, p in zip(times, patients, strict=True)]
    return Record("a duration and a status", [Column(name, times, "time")], fates, unit)


def _with_status(rng, record, patients, language):
    kind = rng.random()
    if kind < 0.58:
        name, (dead, alive) = pick(rng, language.status), pick(rng, language.statuses).split("~")
    elif kind < 0.66:
        name, dead, alive = pick(rng, language.status.partition("||")[0]), "1", "0"
        # "Dead/Alive" or "Vital status" over 1 and 0 does not say which is which.
        name = "Status" if record.column("death") is None else name
    elif kind < 0.86:
        name, (dead, alive) = pick(rng, language.died), pick(rng, language.yes_no).split("~")
    elif kind < 0.93 or language is not ENGLISH:
        name, (alive, dead) = pick(rng, language.alive), pick(rng, language.yes_no).split("~")
    else:
        name, dead, alive = pick(rng, words.LEGENDS).split("~")
    return _add_status(rng, record, patients, name, dead.split(";"), alive.split(";"))


def _with_codes(rng, record, patients, language):
    dead, alive = rng.choice([("1", "2"), ("2", "1"), ("2", "3"), ("9", "1")])
    return _add_status(rng, record, patients, pick(rng, language.status), [dead], [alive])


def _add_status(rng, record, patients, name, dead, alive):
    texts = [rng.choice(dead if p.died else alive) for p in patients]
    record.deaths = sorted(set(dead) & set(texts))
    if rng.random() < 0.15:
        slips = (str.lower, str.upper, "{} ".format)
        texts = [rng.choice(slips)(text) if rng.random() < 0.1 else text for text in texts]
    cells = [int(text) if text.strip().isdigit() else text for text in texts]
    record.columns.insert(rng.randint(1, len(record.columns)), Column(name, cells, "status"))
    return record
