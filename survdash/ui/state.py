"""What one browser tab has loaded and chosen. It lives in that session's memory alone."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import streamlit as st

from survdash.cohort.build import build_cohort
from survdash.cohort.cohort import Cohort
from survdash.cohort.groups import following_bands
from survdash.errors import InputError
from survdash.intake.cells.meanings import as_meant
from survdash.intake.table import Table
from survdash.plan import Plan
from survdash.plan.base import Choices
from survdash.plan.keeping_times import with_times_kept
from survdash.samples import Sample
from survdash.sections.blocks.section import Note
from survdash.server import housekeeping

TIMES_CLEARED = (
    "The times that you typed, such as a landmark or times to report at, were cleared: without a "
    "stated unit they could not be converted. Type them again if you need them."
)


@dataclass(frozen=True)
class Inferred:
    """What was filled in when a file was opened, and the plan that this gave."""

    sentences: tuple[str, ...]
    plan: Plan

    def still_true_of(self, plan: Plan) -> tuple[str, ...]:
        same = (plan.columns, plan.grouping.columns) == (
            self.plan.columns,
            self.plan.grouping.columns,
        )
        return self.sentences if same else ()


@dataclass
class Workspace:
    content: bytes = field(repr=False)
    table: Table
    _plan: Plan
    sample: Sample | None = None
    inferred: Inferred | None = None
    # What became of the choices made for the file before this one.
    remark: Note | None = None
    # What the last choice undid, besides what was asked for.
    side_effect: Note | None = None
    _built: tuple[tuple[Table, tuple[Choices, ...]], Cohort | InputError] | None = None

    @property
    def plan(self) -> Plan:
        return self._plan

    @plan.setter
    def plan(self, new: Plan) -> None:
        """Every change passes through here, so that none alters what another choice means."""
        kept = with_times_kept(self._plan, new)
        if new.typed_times() and not kept.typed_times():
            self.side_effect = Note(TIMES_CLEARED)
        self._plan = self.with_bands_by_place(kept)

    def with_bands_by_place(self, plan: Plan) -> Plan:
        """`plan`, with the bands on screen named so that they are found again once they move."""
        built = self._built
        on_screen = built and built[0] == (self.table, self._plan.cohort_choices) and built[1]
        if isinstance(on_screen, Cohort):
            return plan.changed("grouping", following_bands(plan.grouping, on_screen))
        return plan

    @contextmanager
    def one_change(self) -> Iterator[None]:
        """A change of several steps. If it fails half way, nothing has changed."""
        before, self.side_effect = self._plan, None
        try:
            yield
        except Exception:
            self._plan, self.side_effect = before, None
            raise

    @property
    def as_meant(self) -> Table:
        """The table, with its cells read as the user said."""
        return as_meant(self.table, self.plan.meanings)

    @property
    def title(self) -> str:
        return self.sample.title if self.sample else self.table.name

    def cohort(self) -> Cohort | InputError:
        """The cohort, or why there is none. Rebuilt only when the table or its choices change."""
        # Read once each: a run that a later click has replaced may still be in here.
        table, plan, built = self.table, self.plan, self._built
        key = (table, plan.cohort_choices)
        if built is None or built[0] != key:
            self._built = built = None
            try:
                built = key, build_cohort(table, plan)
            except InputError as error:
                built = key, error.with_traceback(None)
            self._built = built
        return built[1]

    def trim_results(self) -> None:
        if (built := self._built) and isinstance(cohort := built[1], Cohort):
            cohort.trim_results()


def workspace() -> Workspace | None:
    found: Workspace | None = st.session_state.get("workspace")
    return found


def loaded() -> Workspace:
    """For controls, which are only drawn once there are data."""
    found: Workspace = st.session_state["workspace"]
    return found


def use(new: Workspace) -> None:
    if workspace():
        housekeeping.release_soon()
    st.session_state["workspace"] = new
    st.session_state.pop("held", None)
    st.session_state.pop("analysis", None)


def plan() -> Plan:
    return loaded().plan


def choose(path: str, value: object) -> None:
    current = loaded()
    current.plan = current.plan.changed(path, value)
    if path.startswith(("columns", "selection")):
        current.remark = None


def column_options() -> dict[str | None, str]:
    return {name: name for name in loaded().table.frame.columns}
