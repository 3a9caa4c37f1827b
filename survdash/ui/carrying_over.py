"""The choices that one file hands on to the next, and the words that say so. Draws nothing."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from survdash.cohort import filters
from survdash.cohort.build import build_cohort
from survdash.cohort.suggest import status_values
from survdash.cohort.timescale import moment
from survdash.errors import ChoiceNeededError, InputError
from survdash.intake.cells.dates.messages import ORDER_NAMES
from survdash.intake.infer.status_coding import status_key
from survdash.intake.table import Table
from survdash.intake.wording import listed, quoted
from survdash.plan import Plan
from survdash.plan.reading import Reading
from survdash.plan.selection import Filter
from survdash.sections.blocks import words
from survdash.sections.blocks.section import Note
from survdash.sections.data.read_back import status_columns
from survdash.ui.state import Workspace


def preferences(earlier: Plan) -> tuple[Plan, Note | None]:
    """What is a matter of taste, and so outlasts a study. Typed titles described its data."""
    plan = Plan(methods=earlier.methods, style=earlier.style.changed("texts", ()))
    names = {"methods": "the settings under Methods", "style": "the look of figures"}
    kept = [name for part, name in names.items() if plan.get(part) != Plan().get(part)]
    return plan, Note(f"Kept from the last file: {words.listed(kept)}.", "hint") if kept else None


def for_update(earlier: Workspace, table: Table, reading: Reading) -> tuple[Plan, Note]:
    """Every choice, except those that would misread or refuse the updated file."""
    plan = earlier.with_bands_by_place(earlier.plan).changed("reading", reading)
    plan, recoded = _without_old_coding(plan, earlier.table, table)
    plan, dropped = _without_unmet_filters(plan, table)
    exceptions = [text for text in (recoded, dropped) if text]
    kept = f"Your choices were kept{including(table, plan)}."
    return plan, Note(" ".join([kept, *exceptions]), "notice" if exceptions else "hint")


def including(table: Table, plan: Plan) -> str:
    """Ends a sentence on choices with those that are out of sight or easily overlooked."""
    named = "; ".join(_easily_missed(table, plan))
    return f", among them: {named}" if named else ""


def _easily_missed(table: Table, plan: Plan) -> Iterator[str]:
    columns, timescale = plan.columns, plan.timescale
    with suppress(InputError):
        if active := filters.active_filters(table, plan):
            yield f"only patients for whom {filters.conditions_text(active)}"
    if columns.unit and columns.shape != "dates":
        yield f"the file's times are in {columns.unit}"
    if columns.dates.order:
        yield f"dates are {ORDER_NAMES[columns.dates.order]}"
    if columns.dates.cut_off:
        yield f"a cut-off on {columns.dates.cut_off}"
    for name in ("landmark", "horizon"):
        if time := timescale.get(name):
            yield f"a {name} at {moment(time, plan.reported_unit)}"
    if explained := dict.fromkeys(each.column for each in plan.meanings):
        yield f"what cells mean in {listed(explained)}"
    if plan.report.title:
        yield f"the report's title {quoted(plan.report.title)}"
    if plan.reading != Reading():
        yield "how the file is read"


def _without_old_coding(plan: Plan, earlier: Table, table: Table) -> tuple[Plan, str | None]:
    for column in status_columns(plan.columns) if plan.columns.event_values else ():
        before, now = _statuses(earlier, column), _statuses(table, column)
        # 1 is the event beside 0 but often the censoring beside 2, so any change counts.
        if before.keys() != now.keys():
            for choice, unset in ("event_values", ()), ("competing_values", ()), ("event_name", ""):
                plan = plan.changed(f"columns.{choice}", unset)
            return plan, (
                f"The value that means the event was not kept: column {quoted(column)} held "
                f"{listed(before.values())} and now holds {listed(now.values()) or 'no status'}. "
                "Check which value is the event."
            )
    return plan, None


def _statuses(table: Table, column: str) -> dict[str, str]:
    try:
        return {status_key(label): label for label in status_values(table, column)}
    except InputError:
        return {}


def _without_unmet_filters(plan: Plan, table: Table) -> tuple[Plan, str | None]:
    def usable(rules: list[Filter]) -> bool:
        try:
            build_cohort(table, plan.changed("selection.filters", rules))
        except InputError as error:
            return error.flag != filters.FLAG or isinstance(error, ChoiceNeededError)
        return True

    rules = filters.active_filters(table, plan)
    if not rules or usable(rules):
        return plan, None
    kept: list[Filter] = []
    dropped: list[Filter] = []
    for rule in rules:
        met = [value for value in rule.values if usable([*kept, rule.changed("values", [value])])]
        unmet = [value for value in rule.values if value not in met]
        kept += [rule.changed("values", met)] if met else []
        dropped += [rule.changed("values", unmet)] if unmet else []
    return plan.changed("selection.filters", kept), (
        f"The filter no longer asks that {filters.conditions_text(dropped)}, since that does not "
        "fit the rows of this file. Check who is analysed now."
    )
