"""From a file to a workspace, or to the reason why it is held aside. Draws nothing."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from survdash.cohort.suggest import likely_columns, status_values, suggest
from survdash.errors import ChoiceNeededError, InputError
from survdash.intake.files.read import read_table, sheet_names
from survdash.intake.infer.status_coding import status_key
from survdash.intake.table import Table
from survdash.intake.wording import listed, quoted
from survdash.plan import Plan
from survdash.plan.reading import Reading
from survdash.samples import all_samples
from survdash.saved.columns import absence_in_words, without_absent
from survdash.saved.file import SavedAnalysis
from survdash.saved.restoring import changed_values, restore
from survdash.sections.read_back import status_columns
from survdash.sections.section import Note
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
        new = _workspace(request, table, reading, earlier)
    except InputError as error:
        return Held(request, _bare(error), table, table.sheets)
    if (reason := _too_little(new)) and earlier:
        return Held(request, InputError(reason), table, table.sheets, new)
    return new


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
    if earlier and request.plan is None and request.reading is None:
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


def _workspace(
    request: Request, table: Table, reading: Reading, earlier: Workspace | None
) -> Workspace:
    new = Workspace(request.content, table, request.plan or Plan())
    same_file = earlier is not None and (earlier.table.digest, earlier.table.reading.sheet) == (
        table.digest,
        table.reading.sheet,
    )
    afresh = request.plan is None
    if earlier and afresh:
        # What a sample's codes mean says nothing about the user's own file.
        if _same_columns(table, earlier) and (same_file or not earlier.sample):
            afresh = False
            _keep_choices(earlier, new)
            if same_file and request.reading:
                new.sample, new.inferred = earlier.sample, earlier.inferred
                if new.remark and new.remark.kind == "hint":
                    new.remark = None
        else:
            # Typed titles described the earlier data.
            style = earlier.plan.style.changed("texts", ())
            new.plan = Plan(methods=earlier.plan.methods, style=style)
    suggestion = suggest(table, new.plan.changed("reading", reading))
    if suggestion.question and not isinstance(suggestion.question, ChoiceNeededError):
        raise suggestion.question
    new.plan, sentences = suggestion.plan, suggestion.inferences
    grouped = new.plan.grouping.columns or new.plan.columns.group_columns
    if afresh and not grouped and (arm := likely_columns(table).arm):
        new.plan = new.plan.changed("grouping.columns", (arm,))
        sentences += (f"Group: column {quoted(arm)}",)
    if sentences:
        new.inferred = Inferred(sentences, new.plan)
    return new


def _keep_choices(earlier: Workspace, new: Workspace) -> None:
    new.plan = earlier.plan
    kept = "The columns are the same as before, so your choices were kept"
    new.remark = Note(f"{kept}.", "hint")
    if not new.plan.columns.event_values:
        return
    for column in status_columns(new.plan.columns):
        before, now = (_statuses(each.table, column) for each in (earlier, new))
        # 1 is the event beside 0 but often the censoring beside 2, so any change counts.
        if before.keys() != now.keys():
            for choice, unset in ("event_values", ()), ("competing_values", ()), ("event_name", ""):
                new.plan = new.plan.changed(f"columns.{choice}", unset)
            new.remark = Note(
                f"{kept}, except the value that means the event: column {quoted(column)} held "
                f"{listed(before.values())} and now holds {listed(now.values()) or 'no status'}. "
                "Check which value is the event."
            )
            return


def _statuses(table: Table, column: str) -> dict[str, str]:
    try:
        return {status_key(label): label for label in status_values(table, column)}
    except InputError:
        return {}


def _too_little(new: Workspace) -> str | None:
    cohort = new.cohort()
    if isinstance(cohort, InputError):
        return None if isinstance(cohort, ChoiceNeededError) else str(cohort)
    if cohort.follow_up.n == 1:
        return "It has only one patient, which is too few for a curve or a test."
    if cohort.follow_up.n_events == 0:
        return "Nobody in it had the event, so there is nothing to estimate or test."
    return None
