"""Run the command on a sheet, and compare every row with the truth."""

import json
from dataclasses import dataclass

from survdash.cli.flags import analyze_parser
from survdash.cli.inputs import read_inputs
from tests.clinic_sheets.study import DAYS_IN
from tests.command import run

VERDICTS = ("right", "asked", "wrong")


@dataclass(frozen=True)
class Verdict:
    kind: str
    # The question that was asked, or what is wrong.
    detail: str = ""


def judge(sheet, folder, *flags):
    """The sheet is left in `folder`. Any stop with a message counts as a question."""
    arguments = [str(sheet.save(folder)), *flags]
    try:
        status, output, messages = run(*arguments, "--json")
    except Exception as error:  # noqa: BLE001 - one crash must not hide the other sheets
        return Verdict("wrong", f"Crashed: {error!r}")
    if status == 2:
        return Verdict("asked", messages.strip().removeprefix("survdash: "))
    result = json.loads(output)
    # The JSON holds no patient's time, so these come from the same reading made again.
    cohort = read_inputs(analyze_parser().parse_args(arguments)).cohort
    faults = list(_faults(sheet, result, cohort))
    if sheet.record.needs_question and not flags:
        faults.insert(0, "Guessed what the sheet does not say")
    if not faults:
        return Verdict("right")
    more = [f"{len(faults) - 3} more"] * (len(faults) > 3)
    return Verdict("wrong", f"{'; '.join(faults[:3] + more)}. {'; '.join(result['inferred'])}")


def _faults(sheet, result, cohort):
    record = sheet.record
    if cohort.intervals is not None or cohort.data.weight is not None:
        yield "Read as bounds or counts"
        return
    # A time without a unit is still the right number.
    scale = DAYS_IN.get(result["unit"] or record.unit, 0) / DAYS_IN[record.unit]
    rows = cohort.table.frame.index[cohort.positions].tolist()
    outcomes = zip(cohort.data.time * scale, cohort.data.event, strict=True)
    used = dict(zip(rows, outcomes, strict=True))
    listed = {entry["row"]: entry["reason"] for entry in result["excluded"]}
    if len(used) < len(rows) or cohort.data.entry is not None:
        yield "Read as a column for each group, or with late entry"
    for row in sorted(used.keys() - sheet.fates.keys()):
        yield f"Row {row} is no patient"
    for row, fate in sheet.fates.items():
        if row in used:
            time, died = used[row]
            if fate.time is None:
                yield f"Row {row} is used but should be listed"
            elif died != fate.died or abs(time - fate.time) > record.rounding + 1e-6:
                yield f"Row {row} is {_told(time, died)}, not {_told(fate.time, fate.died)}"
        elif row not in listed:
            yield f"Row {row} is neither used nor listed"
        elif not fate.may_be_listed:
            yield f"Row {row} is sound but excluded ({listed[row]})"


def _told(time, died):
    return f"{'dead' if died else 'alive'} at {time:g}"
