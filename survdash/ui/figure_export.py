"""The choices under "Export", and the button that makes a figure's file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from survdash.errors import InputError
from survdash.plan.display import Style
from survdash.plan.export import (
    DOUBLE_COLUMN_MM,
    LARGEST_MM,
    SINGLE_COLUMN_MM,
    SMALLEST_MM,
    Export,
    FigureKind,
)
from survdash.render.paper import figure_file, print_warnings
from survdash.render.paper.refusal import check_export
from survdash.sections.blocks.chart import Chart
from survdash.sections.blocks.forest import Forest
from survdash.ui import controls, show, state

MEDIA_TYPES: dict[FigureKind, str] = {
    "pdf": "application/pdf",
    "svg": "image/svg+xml",
    "png": "image/png",
    "tiff": "image/tiff",
}
WIDTHS = {"Single column": SINGLE_COLUMN_MM, "Double column": DOUBLE_COLUMN_MM}
TYPED = "Typed size"
RESOLUTIONS = {300: "300 dpi", 600: "600 dpi"}
LENGTHS = {"width_mm": "Width (mm)", "height_mm": "Height (mm)"}


@dataclass
class _Session:
    # The choices while no data are loaded, and so there is no plan to hold them.
    export: Export = field(default_factory=Export)
    # The boxes and the download are never in view together, or a click could overtake a size.
    typing: bool = False
    refused: bool = False


@dataclass(frozen=True)
class _Choices:
    """A live view of the choices, which also works on the thread that makes the file."""

    workspace: state.Workspace | None
    session: _Session

    @property
    def export(self) -> Export:
        return self.workspace.plan.export if self.workspace else self.session.export

    @property
    def size(self) -> str:
        if self.session.typing or self.export.height_mm is not None:
            return TYPED
        return next((name for name, mm in WIDTHS.items() if mm == self.export.width_mm), TYPED)

    def choose(self, name: str, value: object) -> None:
        if self.workspace:
            self.workspace.plan = self.workspace.plan.changed(f"export.{name}", value)
        else:
            self.session.export = self.session.export.changed(name, value)

    def choose_size(self, size: str) -> None:
        self.session.typing, self.session.refused = size == TYPED, False
        if size in WIDTHS:
            self.choose("width_mm", WIDTHS[size])
            self.choose("height_mm", None)

    def use_typed_size(self, key: str) -> None:
        typed = {name: st.session_state[f"{key}:{name}"] for name in LENGTHS}
        allowed = all(
            name == "height_mm" if mm is None else SMALLEST_MM <= mm <= LARGEST_MM
            for name, mm in typed.items()
        )
        self.session.typing = self.session.refused = not allowed
        if allowed:
            for name, mm in typed.items():
                self.choose(name, mm)


def _buttons(
    label: str, key: str, value: object, options: Mapping[Any, str], setter: controls.Setter
) -> None:
    st.segmented_control(
        label,
        list(options),
        format_func=options.__getitem__,
        required=True,
        label_visibility="collapsed",
        width="stretch",
        **controls.bound(key, value, setter),
    )


def _draw_choices(key: str, choices: _Choices) -> None:
    export = choices.export
    kinds = {kind: kind.upper() for kind in MEDIA_TYPES}
    _buttons("Format", f"{key}:kind", export.kind, kinds, partial(choices.choose, "kind"))
    if export.has_pixels:
        setter = partial(choices.choose, "dpi")
        _buttons("Resolution", f"{key}:dpi", export.dpi, RESOLUTIONS, setter)
    sizes = {size: size for size in (*WIDTHS, TYPED)}
    _buttons("Size", f"{key}:size", choices.size, sizes, choices.choose_size)
    if choices.session.typing:
        _size_form(key, choices)
    elif choices.size == TYPED:
        st.button(
            "Change the size",
            key=f"{key}:retype",
            on_click=choices.choose_size,
            args=(TYPED,),
            width="stretch",
        )


def _size_form(key: str, choices: _Choices) -> None:
    with st.form(f"{key}:form", border=False):
        for column, (name, label) in zip(st.columns(2), LENGTHS.items(), strict=True):
            st.session_state.setdefault(f"{key}:{name}", choices.export.get(name))
            column.number_input(
                label,
                value=None,
                step=5.0,
                format="%g",
                placeholder="automatic" if name == "height_mm" else None,
                key=f"{key}:{name}",
            )
        st.form_submit_button(
            "Use this size",
            key=f"{key}:use",
            on_click=choices.use_typed_size,
            args=(key,),
            type="primary",
            width="stretch",
        )
    if choices.session.refused:
        show.problem(f"Type a size from {SMALLEST_MM:g} to {LARGEST_MM:g} mm. Nothing was changed.")


def _file(figure: Chart | Forest, style: Style, kind: FigureKind, choices: _Choices) -> bytes:
    export = choices.export
    return figure_file(
        figure,
        style,
        kind=kind,
        width_mm=export.width_mm,
        height_mm=export.height_mm,
        dpi=export.dpi,
    )


def _description(export: Export) -> str:
    size = f"{export.width_mm:g} mm wide"
    if export.height_mm is not None:
        size = f"{export.width_mm:g} × {export.height_mm:g} mm"
    detail = f"at {export.dpi} dpi" if export.has_pixels else "with editable text"
    return f"{size}, {detail}."


def _offer_file(key: str, figure: Chart | Forest, style: Style, choices: _Choices) -> None:
    export = choices.export
    try:
        check_export(figure, style, export)
    except InputError as error:
        show.problem(error)
        return
    st.download_button(
        f"Download {export.kind.upper()}",
        partial(_file, figure, style, export.kind, choices),
        f"{figure.name}.{export.kind}",
        MEDIA_TYPES[export.kind],
        key=f"{key}:file",
        on_click="ignore",
        type="primary",
        icon=":material/download:",
        width="stretch",
    )
    show.caption(_description(export))
    show.notices(
        print_warnings(figure, style, width_mm=export.width_mm, height_mm=export.height_mm)
    )


def _offer_caption(key: str, figure: Chart | Forest) -> None:
    with st.container(key=f"sd-figure-caption:{figure.name}", gap="xsmall"):
        st.code(figure.caption, language=None, wrap_lines=True)
        st.download_button(
            "Download caption",
            f"{figure.caption}\n".encode,
            f"{figure.name}-caption.txt",
            "text/plain",
            key=f"{key}:caption",
            on_click="ignore",
            type="tertiary",
            icon=":material/download:",
        )


def draw(figure: Chart | Forest, style: Style) -> None:
    """`figure` is as the screen shows it, after `edited`."""
    choices = _Choices(state.workspace(), st.session_state.setdefault("export", _Session()))
    key = f"export:{figure.name}"
    _draw_choices(key, choices)
    if not choices.session.typing:
        _offer_file(key, figure, style, choices)
    if figure.caption:
        _offer_caption(key, figure)
