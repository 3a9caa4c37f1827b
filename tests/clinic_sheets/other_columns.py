"""Columns that have no part in overall survival, though many look as if they had."""

import datetime

from tests.clinic_sheets import words
from tests.clinic_sheets.study import Column
from tests.clinic_sheets.words import ENGLISH, pick

_CATEGORIES = {
    "Stage|Clinical stage|TNM stage": ["I", "II", "III", "IV"],
    "Treatment|Arm|Regimen": ["Standard", "New"],
    "Group|Cohort": [1, 2],
    "ECOG|Performance status|ASA": [0, 1, 2, 3],
    "Smoking status|Smoker": ["Never", "Former", "Current"],
    "ER status|HER2 status|Nodal status|Margin status": ["Positive", "Negative"],
    "Marital status": ["Married", "Single", "Widowed"],
    "Best response|Response": ["CR", "PR", "SD", "PD"],
    "Donor|Donor type": ["Living", "Deceased"],
    "Hospital|Site|Centre": ["North", "Central", "St Anne's"],
    "Comments|Notes": [None] * 6 + ["moved away", "seen by GP", "chase histology", "2nd opinion"],
}
_YES_NO = """Diabetes|Smoker|Chemotherapy|Radiotherapy|Hypertension|Complication|Readmitted|Consent
    |Family history|ICU admission || Adverse event|Discussed at MDT|Lives alone|Father deceased
    |Event form sent|Completed treatment|Follow-up letter sent"""
# With the range of each.
_DURATIONS = {
    "Length of stay|LOS (days)|Hospital stay (days)|Days in hospital || Bed days": (1, 30),
    "Days to surgery|Time to treatment (days)|Wait (days) || Days from referral": (3, 60),
    "Symptom duration (months)|Duration of symptoms (weeks) || Years smoked": (1, 36),
    "Operative time (min)|Operating time|Duration of surgery (h) || Ischaemia time": (2, 300),
    "ICU days|Days ventilated || Drain days": (0, 12),
    "Prothrombin time|Cycles|Number of visits || Months of chemotherapy": (1, 14),
}
_MEASURES = {
    "BMI": lambda rng: round(rng.gauss(26, 4), 1),
    "Tumour size (mm)|Size": lambda rng: rng.randint(4, 90),
    "Hb|Albumin|CEA": lambda rng: round(rng.uniform(8, 45), 1),
    "Ki-67|LVEF": lambda rng: f"{rng.randint(5, 70)}%",
    "Nodes examined|PSA": lambda rng: rng.choice([rng.randint(0, 15)] * 5 + [">15"]),
    "Cost|Platelets|Postcode": lambda rng: rng.randint(20_000, 400_000),
}


def identifier(rng, patients, language):
    form = rng.choice(["{}", "{}", "P{:03}", "LC-{:04}", "six digits", "seven digits"])
    numbers = range(1, len(patients) + 1)
    if form.endswith("digits"):
        lowest = 100_000 if form == "six digits" else 1_000_000
        cells = rng.sample(range(lowest, 10 * lowest), len(patients))
    else:
        cells = list(numbers) if form == "{}" else [form.format(number) for number in numbers]
    return Column(pick(rng, language.identifier), cells, "identifier")


def other_columns(rng, patients, language, record):
    columns = []
    if rng.random() < 0.7:
        columns.append(Column(pick(rng, language.age), [p.age for p in patients]))
    if rng.random() < 0.7:
        sexes = rng.choice([["M", "F"], ["M", "F"], ["Male", "Female"], [1, 2], [0, 1]])
        columns.append(Column(pick(rng, language.sex), [rng.choice(sexes) for _ in patients]))
    if rng.random() < 0.3:
        born = [p.on_day(-round(365.25 * (p.age + rng.random()))) for p in patients]
        columns.append(Column(pick(rng, language.birth), born))
    if language is not ENGLISH:
        return columns
    chances = {
        _category: 0.8,
        _yes_no: 0.5,
        _measure: 0.4,
        _unrelated_duration: 0.4,
        _unrelated_date: 0.3,
        _cause_of_death: 0.08,
        _year: 0.08,
    }
    for make, chance in chances.items():
        count = (rng.random() < chance) + (rng.random() < chance / 3)
        columns += [make(rng, patients, record) for _ in range(count)]
    if rng.random() < 0.08:
        columns += _recurrence(rng, patients, record)
    return list({column.name: column for column in columns}.values())


def _category(rng, patients, record):
    names, values = rng.choice(list(_CATEGORIES.items()))
    return Column(pick(rng, names), [rng.choice(values) for _ in patients])


def _yes_no(rng, patients, record):
    yes, no = (int(w) if w.isdigit() else w for w in pick(rng, ENGLISH.yes_no).split("~"))
    share = rng.uniform(0.15, 0.7)
    return Column(pick(rng, _YES_NO), [yes if rng.random() < share else no for _ in patients])


def _measure(rng, patients, record):
    names, draw = rng.choice(list(_MEASURES.items()))
    return Column(pick(rng, names), [draw(rng) if rng.random() < 0.95 else None for _ in patients])


def _unrelated_duration(rng, patients, record):
    names, (shortest, longest) = rng.choice(list(_DURATIONS.items()))
    return Column(pick(rng, names), [rng.randint(shortest, longest) for _ in patients])


def _unrelated_date(rng, patients, record):
    start = record.column("start")
    kinds = ["discharge", "scan", "entered"]
    # Survival is counted from diagnosis where a sheet has that and the operation.
    if start is None or "diagnos" in start.name.lower() or "Dx" in start.name:
        kinds += ["surgery"] * 4 + ["referral"]
    kind = rng.choice(kinds)
    if kind == "entered":
        days = [datetime.date(2024, 3, rng.randint(1, 28)) for _ in patients]
        return Column(pick(rng, "Date entered|Record updated || Form completed"), days)
    if kind == "referral":
        days = [p.on_day(-rng.randint(3, 60)) for p in patients]
        return Column(pick(rng, "Referral date|Date referred || GP letter"), days)
    names = {
        "discharge": "Discharge date|Date of discharge || Went home",
        "scan": "CT date|Date of MDT|Date of scan || PET",
        "surgery": words.SURGERY,
    }
    done = rng.choice([1, 0.8])
    days = [p.on_day(rng.randint(1, min(60, p.days))) for p in patients]
    return Column(pick(rng, names[kind]), [day if rng.random() < done else None for day in days])


def _cause_of_death(rng, patients, record):
    causes = ["Cancer", "Cancer", "Cardiac", "Sepsis", "Unknown"]
    cells = [rng.choice(causes) if p.died else None for p in patients]
    return Column(pick(rng, "Cause of death || COD"), cells)


def _year(rng, patients, record):
    return Column(pick(rng, "Year|Year of diagnosis"), [p.start.year for p in patients])


def _recurrence(rng, patients, record):
    days = [rng.randint(1, p.days) if rng.random() < 0.3 else None for p in patients]
    word = pick(rng, "Recurrence|Relapse|Progression")
    columns = [Column(word, ["No" if day is None else "Yes" for day in days])]
    if record.column("death"):
        dates = [day and p.on_day(day) for p, day in zip(patients, days, strict=True)]
        columns.append(Column(f"Date of {word.lower()}", dates))
    return columns
