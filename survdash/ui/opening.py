"""From a file to a workspace, or to the reason why it is held aside. Draws nothing."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from survdash.cohort.suggest import likely_columns, suggest
from survdash.errors import ChoiceNeededError, InputError
from survdash.intake.files.read import read_table, sheet_names
from survdash.intake.table import Table
from survdash.intake.wording import listed, quoted
from survdash.plan import Plan
from survdash.plan.reading import Reading
from survdash.samples import all_samples
from survdash.saved.columns import absence_in_words, without_absent
from survdash.saved.file import SavedAnalysis
from survdash.saved.restoring import changed_values, restore
from survdash.sections.blocks.section import Note
from survdash.ui import carrying_over
from survdash.ui.state import Inferred, Workspace

Progress = Callable[[float], None]
SAME_DATA = ", and the data are the same as when it was saved"


@dataclass(frozen=True)
class Request:
    """A file to open. What neither `plan` nor `reading` settles is carried over or inferred."""

    name: str
    content: bytes = field(repr=False)
    plan: Plan | None = None
    # Settings made for this very file. They replace those of `plan`.
    reading: Reading | None = None
    # A saved analysis to repeat on this file, in place of `plan`.
    analysis: SavedAnalysis | None = None
    # Whether a file with the columns of the one in use is more of that study. None asks.
    is_update: bool | None = None

    @property
    def settings(self) -> Reading:
        plan = self.analysis.plan if self.analysis else self.plan
        return self.reading or (plan.reading if plan else Reading())


@dataclass(frozen=True)
class Held:
    """A file that was set aside, and why. `workspace` is there if it can be used anyway."""

    request: Request
    error: InputError
    table: Table | None = None
    sheets: tuple[str, ...] = ()
    workspace: Workspace | None = None
    # The error asks for the request's `is_update`.
    asks_if_update: bool = False


def opened(
    request: Request, earlier: Workspace | None, progress: Progress | None = None
) -> Workspace | Held:
    if request.analysis:
        return _repeated(request, request.analysis, progress)
    try:
        table, reading = _read(request, earlier, progress)
    except InputError as error:
        return Held(request, _bare(error), sheets=_sheets(request.content))
    try:
        return _with_choices(request, table, reading, earlier)
    except InputError as error:
        return Held(request, _bare(error), table, table.sheets)


def _with_choices(
    request: Request, table: Table, reading: Reading, earlier: Workspace | None
) -> Workspace | Held:
    if earlier and _could_update(request, table, earlier):
        if request.is_update or _same_file(table, earlier):
            new = _updated(request, table, reading, earlier)
            # What only the old choices cause is explained on the page, where they can be changed.
            if _too_little(new) and (
                _same_file(table, earlier) or _unusable(request, table, reading)
            ):
                return _unless_too_little(request, new)
            return new
        if _choices_differ(table, reading, request, earlier):
            question = ChoiceNeededError(
                f"It has the same columns as {earlier.title}. Is it an update of the same study, "
                "or a new study? An update keeps your choices"
                f"{carrying_over.including(earlier.table, earlier.plan)}.",
            )
            return Held(request, question, asks_if_update=True)
    new = _fresh(request, table, reading, earlier)
    return _unless_too_little(request, new) if earlier else new


def _unless_too_little(request: Request, new: Workspace) -> Workspace | Held:
    reason = _too_little(new)
    return Held(request, InputError(reason), new.table, new.table.sheets, new) if reason else new


def _repeated(
    request: Request, saved: SavedAnalysis, progress: Progress | None
) -> Workspace | Held:
    """Nothing is inferred, since a choice that was left empty was a choice too."""
    try:
        wanted = saved.plan.changed("reading", request.settings)
        found = restore(saved, wanted, request.name, request.content, progress)
    except InputError as error:
        return Held(request, _bare(error), sheets=_sheets(request.content))
    table, changes = found.table, list(found.changes)
    new = Workspace(request.content, table, without_absent(table, found.plan))
    if saved.data and saved.data.sample:
        same = (each for each in all_samples() if each.name == saved.data.sample)
        new.sample = next((each for each in same if each.read_bytes() == request.content), None)
    obstacle = absence_in_words(table, found.absent) if found.absent else None
    if obstacle:
        changes.append(f"{obstacle} Those choices were dropped.")
    cohort = new.cohort()
    if not isinstance(cohort, InputError):
        changes += changed_values(saved, cohort, found.plan)
    if found.new_statuses:
        was = listed(new.plan.columns.event_values, "or")
        new.plan = new.plan.changed("columns.event_values", ())
        changes.append(
            f"{found.new_statuses} The event was {was}. Choose the values that mean the event "
            "again, so that nothing is censored by mistake."
        )
    new.remark = (
        Note(" ".join(["The saved analysis was restored.", *changes]))
        if changes
        else Note(f"The saved analysis was restored{SAME_DATA * bool(found.same_data)}.", "hint")
    )
    if obstacle := obstacle or _too_little(new):
        return Held(request, InputError(obstacle), table, table.sheets, new)
    return new


def _bare(error: InputError) -> InputError:
    """Without the frames of the failed read, which hold several copies of the file."""
    kind = ChoiceNeededError if isinstance(error, ChoiceNeededError) else InputError
    return kind(str(error), flag=error.flag)


def _sheets(content: bytes) -> tuple[str, ...]:
    try:
        return sheet_names(content)
    except InputError:
        return ()


def _same_columns(table: Table, earlier: Workspace) -> bool:
    return set(table.frame.columns) == set(earlier.table.frame.columns)


def _read(
    request: Request, earlier: Workspace | None, progress: Progress | None
) -> tuple[Table, Reading]:
    unsettled = request.plan is None and request.reading is None
    if earlier and unsettled and request.is_update is not False:
        reading = earlier.plan.reading
        if request.name != earlier.table.name:
            # Finding the same columns confirms the other settings, but not these two.
            reading = reading.changed("decimal", None).changed("encoding", None)
        if reading != Reading():
            with suppress(InputError):
                table = read_table(request.content, request.name, reading, progress)
                if _same_columns(table, earlier):
                    return table, reading
    return read_table(request.content, request.name, request.settings, progress), request.settings


def _same_file(table: Table, earlier: Workspace) -> bool:
    return (earlier.table.digest, earlier.table.reading.sheet) == (
        table.digest,
        table.reading.sheet,
    )


def _could_update(request: Request, table: Table, earlier: Workspace) -> bool:
    if request.plan or request.is_update is False or not _same_columns(table, earlier):
        return False
    # What a sample's codes mean says nothing about the user's own file.
    return _same_file(table, earlier) or not earlier.sample


def _choices_differ(table: Table, reading: Reading, request: Request, earlier: Workspace) -> bool:
    """If the file would get the same choices anyway, there is nothing to ask."""
    if reading != request.settings:
        return True
    try:
        return _fresh(request, table, reading, earlier).plan != earlier.plan.changed(
            "reading", reading
        )
    except InputError:
        return True


def _unusable(request: Request, table: Table, reading: Reading) -> bool:
    try:
        return _too_little(_fresh(request, table, reading, None)) is not None
    except InputError:
        return True


def _fresh(
    request: Request, table: Table, reading: Reading, earlier: Workspace | None
) -> Workspace:
    plan, remark = request.plan or Plan(), None
    if earlier and request.plan is None:
        plan, remark = carrying_over.preferences(earlier.plan)
    suggestion = suggest(table, plan.changed("reading", reading))
    if suggestion.question and not isinstance(suggestion.question, ChoiceNeededError):
        raise suggestion.question
    plan, sentences = suggestion.plan, suggestion.inferences
    grouped = plan.grouping.columns or plan.columns.group_columns
    if request.plan is None and not grouped and (arm := likely_columns(table).arm):
        plan = plan.changed("grouping.columns", (arm,))
        sentences += (f"Group: column {quoted(arm)}",)
    inferred = Inferred(sentences, plan) if sentences else None
    return Workspace(request.content, table, plan, inferred=inferred, remark=remark)


def _updated(request: Request, table: Table, reading: Reading, earlier: Workspace) -> Workspace:
    plan, remark = carrying_over.for_update(earlier, table, reading)
    suggestion = suggest(table, plan)
    new = Workspace(request.content, table, suggestion.plan, remark=remark)
    if _same_file(table, earlier) and request.reading:
        new.sample, new.inferred = earlier.sample, earlier.inferred
        if remark.kind == "hint":
            new.remark = None
    if suggestion.inferences:
        new.inferred = Inferred(suggestion.inferences, new.plan)
    return new


def _too_little(new: Workspace) -> str | None:
    cohort = new.cohort()
    if isinstance(cohort, InputError):
        return None if isinstance(cohort, ChoiceNeededError) else str(cohort)
    if cohort.follow_up.n == 1:
        return "It has only one patient, which is too few for a curve or a test."
    if cohort.follow_up.n_events == 0:
        return "Nobody in it had the event, so there is nothing to estimate or test."
    return None
