"""A user's own death rates: held in this session only, apart from the loaded study."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import partial

import streamlit as st

from survdash.errors import ChoiceNeededError, InputError
from survdash.intake import wording
from survdash.intake.death_rates.ages import BANDS_LABEL, look_abridged
from survdash.intake.death_rates.build import with_meaning
from survdash.intake.death_rates.columns import RateColumns, suggest_columns
from survdash.intake.death_rates.rows import Schedule, read_schedules
from survdash.intake.death_rates.us import us_template
from survdash.intake.files.read import read_table
from survdash.intake.table import Table
from survdash.notices import Notice
from survdash.plan.lessons.life_tables import LifeTablesLesson
from survdash.plan.reading import Reading
from survdash.sections.blocks.section import Note, Section
from survdash.sections.learn.life_tables.section import uploaded_section
from survdash.ui import controls, show

KEY = "life-tables:upload"
MOST_SHOWN = 8
KINDS = {"probability": "Probabilities (q)", "rate": "Yearly death rates (m)"}
SCALES = {1: "1 person", 100: "100 (percent)", 1000: "1,000", 10_000: "10,000", 100_000: "100,000"}
INVITATION = (
    "Upload a table with a column of ages and a column of the probabilities of dying at each age. "
    "Sex and year may be further columns, or each sex may have its own column of probabilities. "
    "The file stays in this session and does not replace the loaded study."
)


@dataclass
class Upload:
    content: bytes
    table: Table
    columns: RateColumns
    schedules: list[Schedule] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    problem: InputError | None = None
    shown: list[int] = field(default_factory=list)

    def read(self, *, suggest: bool) -> None:
        suggest = suggest or not self.schedules
        try:
            self.schedules, self.notices = read_schedules(self.table, self.columns)
        except InputError as error:
            self.schedules, self.notices, self.problem = [], [], error
        else:
            self.problem = None
        if suggest:
            self.columns = with_meaning(self.columns, self.schedules)
        count = len(self.schedules)
        self.shown = list(range(count)) if count <= MOST_SHOWN else [0, count - 1]

    def choose(self, name: str, value: object) -> None:
        self.columns = replace(self.columns, **{name: value})  # type: ignore[arg-type]
        if name in {"age", "values", "sex", "year"}:
            # What one column's values mean says nothing of another's.
            self.read(suggest=name == "values")


def _open(name: str, content: bytes, reading: Reading) -> None:
    table = read_table(content, name, reading)
    upload = Upload(content, table, suggest_columns(table))
    upload.read(suggest=True)
    st.session_state[KEY] = upload


def _uploaded(key: str) -> None:
    # A new key empties the box, which would otherwise lose its file on a change of page.
    st.session_state[f"{KEY}:count"] = st.session_state.get(f"{KEY}:count", 0) + 1
    if file := st.session_state[key]:
        st.session_state[f"{KEY}:waiting"] = (file.name, file.getvalue())


def _current() -> Upload | None:
    if waiting := st.session_state.pop(f"{KEY}:waiting", None):
        name, content = waiting
        try:
            _open(name, content, Reading())
        except InputError as error:
            show.problem(f"{wording.quoted(name)} was not opened. {error}")
    upload: Upload | None = st.session_state.get(KEY)
    return upload


def _reread(upload: Upload, name: str, value: object) -> None:
    reading = Reading(sheet=upload.table.reading.sheet).changed(name, value)
    _open(upload.table.name, upload.content, reading)


def _column_choices(upload: Upload) -> None:
    table, columns = upload.table, upload.columns
    names = {str(name): str(name) for name in table.frame.columns}
    optional = dict([(None, "None"), *names.items()])

    def select(label: str, name: str, options: controls.Options) -> None:
        setter = partial(upload.choose, name)
        controls.select_value(label, f"{KEY}:{name}", getattr(columns, name), options, setter)

    if len(table.sheets) > 1:
        setter = partial(_reread, upload, "sheet")
        controls.select_value("Sheet", f"{KEY}:sheet", table.reading.sheet, table.sheets, setter)
    select("Age column", "age", names)
    chosen = controls.bound(
        f"{KEY}:values", list(columns.values), lambda new: upload.choose("values", tuple(new))
    )
    st.multiselect("Mortality columns", list(names), select_all=False, wrap=True, **chosen)
    select("The values are", "kind", KINDS)
    select("Per", "per", SCALES)
    if any(look_abridged(upload.schedules[place].ages) for place in upload.shown):
        setter = partial(upload.choose, "bands")
        st.checkbox(BANDS_LABEL, **controls.bound(f"{KEY}:bands", columns.bands, setter))
    select("Sex column", "sex", optional)
    select("Year column", "year", optional)
    if table.reading.decimal != "." or upload.problem:
        marks, setter = {".": "Point", ",": "Comma"}, partial(_reread, upload, "decimal")
        controls.select_value("Decimal mark", f"{KEY}:mark", table.reading.decimal, marks, setter)


def draw_choices() -> None:
    if upload := _current():
        if len(upload.schedules) > 1:
            labels = [schedule.label for schedule in upload.schedules]
            st.multiselect(
                "Populations",
                range(len(labels)),
                format_func=labels.__getitem__,
                max_selections=MOST_SHOWN,
                select_all=False,
                wrap=True,
                **controls.bound(
                    f"{KEY}:shown",
                    upload.shown,
                    partial(setattr, upload, "shown"),
                    labels,
                ),
            )
        _column_choices(upload)
    key = f"{KEY}:file:{st.session_state.get(f'{KEY}:count', 0)}"
    label = "Another file" if upload else "File of death rates"
    st.file_uploader(label, key=key, on_change=_uploaded, args=(key,))
    st.download_button(
        "Download a template",
        us_template,
        "life-table-template.csv",
        "text/csv",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )
    if upload:
        st.button("Forget this file", on_click=_forget, type="tertiary", icon=":material/delete:")


def _forget() -> None:
    for key in [key for key in st.session_state if str(key).startswith(KEY)]:
        if key != f"{KEY}:count":
            del st.session_state[key]


def section(lesson: LifeTablesLesson) -> Section:
    upload: Upload | None = st.session_state.get(KEY)
    if upload is None:
        return Section("", (Note(INVITATION, "hint"),))
    table, columns = upload.table, upload.columns
    about = f"{table.name} · {wording.rows(len(table.frame))}"
    if columns.kind and columns.per:
        about += f" · read as {KINDS[columns.kind].lower()} per {SCALES[columns.per]}"
    show.caption(about)
    show.notices((*table.notices, *upload.notices))
    try:
        if upload.problem:
            raise upload.problem.with_traceback(None)
        return uploaded_section([upload.schedules[n] for n in upload.shown], columns, lesson)
    except InputError as error:
        show.note(Note(str(error), "notice" if isinstance(error, ChoiceNeededError) else "problem"))
        show.caption("The first rows of the file:")
        show.cells(table.frame.iloc[:6, :10].astype("str").fillna(""))
        return Section("", ())
