"""A whole sheet, from a seed."""

import random
from dataclasses import dataclass

from tests.clinic_sheets import writing
from tests.clinic_sheets.bad_rows import spoil
from tests.clinic_sheets.layouts import draw_record
from tests.clinic_sheets.other_columns import identifier, other_columns
from tests.clinic_sheets.study import LISTED, Fate, Record, draw_patients
from tests.clinic_sheets.words import ENGLISH, OTHER_LANGUAGES


@dataclass(frozen=True)
class Sheet:
    name: str
    content: bytes
    header: list[str]
    record: Record
    # By row, as a spreadsheet numbers them.
    fates: dict[int, Fate]
    slips: list[str]

    def save(self, folder):
        path = folder / self.name
        path.write_bytes(self.content)
        return path


def make_sheet(seed, number):
    """The same for the same two numbers, however many other sheets are made."""
    rng = random.Random(f"{seed}/{number}")
    language = rng.choice(OTHER_LANGUAGES) if rng.random() < 0.07 else ENGLISH
    patients = draw_patients(rng)
    record = draw_record(rng, patients, language)
    others = other_columns(rng, patients, language, record)
    slips = spoil(rng, record)
    columns = _interleaved(rng, record.columns, others)
    if rng.random() < 0.9:
        columns.insert(0, identifier(rng, patients, language))
        if rng.random() < 0.05:
            _end_with_an_identifier_alone(columns, record)
            slips.append("identifier alone")
    header = writing.header(rng, columns)
    rows, numbers = writing.grid(rng, header, columns)
    extension, content = writing.as_file(rng, rows)
    fates = dict(zip(numbers, record.fates, strict=True))
    return Sheet(f"sheet-{seed}-{number}.{extension}", content, header, record, fates, slips)


def _interleaved(rng, outcome, others):
    """Most unrelated columns come first, and the outcome's keep their order."""
    columns = list(outcome)
    for column in reversed(others):
        columns.insert(0 if rng.random() < 0.6 else rng.randint(0, len(columns)), column)
    return columns


def _end_with_an_identifier_alone(columns, record):
    for column in columns[1:]:
        column.cells[-1] = None
    record.fates[-1] = LISTED
