"""The choice of groups: their columns, cuts, names, order and reference."""

from __future__ import annotations

from functools import partial

import numpy as np
import streamlit as st

from survdash.cohort.band_places import by_label
from survdash.cohort.cohort import Cohort
from survdash.cohort.cuts import QUANTILE_NAMES, cut_points, point_text
from survdash.cohort.filters import column_numbers
from survdash.cohort.groups import found_groups, new_names, original_groups
from survdash.cohort.methods_text import cut_rules, points_used
from survdash.intake.wording import joined, quoted
from survdash.plan.selection import Cut, Grouping, Rename
from survdash.sections.blocks.section import Note
from survdash.ui import common_controls, controls, show, state
from survdash.ui.data import column_values

_TYPED = "typed"


def _cohort() -> Cohort | None:
    built = state.loaded().cohort()
    return built if isinstance(built, Cohort) else None


def _regroup(columns: tuple[str, ...], cuts: tuple[Cut, ...]) -> None:
    """Names, order and reference belong to the old groups, so they go with them."""
    merge = state.plan().grouping.merge_spellings
    cuts = tuple(cut for cut in cuts if cut.column in columns)
    state.choose("grouping", Grouping(columns=columns, cuts=cuts, merge_spellings=merge))


def set_column(place: int, column: str | None) -> None:
    grouping = state.plan().grouping
    columns, cuts = list(grouping.columns), grouping.cuts
    if column is None:
        del columns[place:]
    else:
        if column not in columns and column_values.of(column).continuous:
            cuts = (*cuts, Cut(column=column))
        columns[place : place + 1] = [column]
    _regroup(tuple(dict.fromkeys(columns)), cuts)


def _in_labels() -> Grouping:
    """The grouping, with its bands named as they are on screen."""
    grouping, cohort = state.plan().grouping, _cohort()
    return by_label(grouping, found_groups(cohort)) if cohort and grouping.cuts else grouping


def _set_cut(column: str, cut: Cut | None) -> None:
    grouping, labelled = state.plan().grouping, _in_labels()
    before = grouping.cut_of(column)
    others = tuple(other for other in grouping.cuts if other.column != column)
    cuts = others if cut is None else (*others, cut)
    if before and cut and before.bands == cut.bands:
        state.choose("grouping.cuts", cuts)
        return
    _regroup(grouping.columns, cuts)
    if labelled.is_arranged:
        _arrange_as(labelled)


def _arrange_as(old: Grouping) -> None:
    """Among more or fewer bands, only those with the same limits are the same bands."""
    cohort = _cohort()
    labels = set(found_groups(cohort) if cohort else ())
    renames = [each for each in old.renames if each.group in labels]
    names = labels | {each.name for each in renames}
    reference = old.reference if old.reference in names else None
    grouping = state.plan().grouping.changed("renames", renames).changed("reference", reference)
    state.choose("grouping", grouping.changed("order", [n for n in old.order if n in names]))
    gone = [each.name for each in old.renames if each.name not in names]
    lost = [f"the name {quoted(name)}" for name in dict.fromkeys(gone)]
    lost += ["the choice of reference"] * (reference != old.reference)
    if lost:
        state.loaded().side_effect = Note(
            f"The number of groups changed, so these no longer apply: {joined(lost)}."
        )


def _set_cut_rule(column: str, rule: int | str | None) -> None:
    cut, cohort = state.plan().grouping.cut_of(column) or Cut(column=column), _cohort()
    if rule is None:
        _set_cut(column, None)
    elif isinstance(rule, int):
        _set_cut(column, Cut(column=column, parts=rule, closed=cut.closed))
    elif cohort and cut in cohort.plan.grouping.cuts:
        _set_cut(column, cut.changed("at", points_used(cohort, cut)))
    else:
        # Typed values start from somewhere, so that there are always groups to show.
        numbers = column_numbers(column_values.table(), column, "--cut")
        _set_cut(column, cut.changed("at", cut_points(cut, numbers[np.isfinite(numbers)], None)))


def _cut(place: int, column: str) -> None:
    cut = state.plan().grouping.cut_of(column)
    if cut is None and not column_values.of(column).numeric:
        return
    which = "second" if place else "group"
    rules: dict[int | str | None, str] = {None: "No cut: a group for each value"}
    for parts in sorted({*QUANTILE_NAMES, cut.parts if cut else 2}):
        rules[parts] = f"At the {QUANTILE_NAMES.get(parts, f'{parts}-quantiles')}"
    controls.select_value(
        f"Cut the {which} column",
        f"cut:{place}:rule",
        cut and (_TYPED if cut.at else cut.parts),
        rules | {_TYPED: "At values that I type"},
        partial(_set_cut_rule, column),
    )
    if cut is None:
        return
    if cut.at:
        st.text_input(
            f"Cut points of the {which} column",
            help="Such as 50; 65. Bands keep their names while there are as many of them.",
            **controls.bound(
                f"cut:{place}:at",
                "; ".join(map(point_text, cut.at)),
                lambda new: _set_cut(column, cut.changed("at", controls.parse_numbers(new))),
            ),
        )
    cohort = _cohort()
    common_controls.cut_sides(
        f"Bands of the {which} column",
        f"cut:{place}:closed",
        cut.closed,
        points_used(cohort, cut) if cohort and cut in cohort.plan.grouping.cuts else cut.at,
        lambda closed: _set_cut(column, cut.changed("closed", closed)),
    )


def grouping_caption() -> None:
    """Says what the one drop-down list cannot: a second column, and where numbers are cut."""
    columns, cohort = state.plan().grouping.columns, _cohort()
    said = [f"Crossed with {' and '.join(columns[1:])}."] if len(columns) > 1 else []
    for column, rule in (cut_rules(cohort) if cohort else {}).items():
        said.append(f"{column} is cut at {rule}.")
    if said:
        show.caption(" ".join(said))


def rename(before: dict[str, str], label: str, typed: str) -> None:
    wanted = before | {label: typed.strip() or label}
    renames = [Rename(group=old, name=new) for old, new in wanted.items() if old != new]
    grouping = _in_labels().changed("renames", renames)
    after = new_names(list(before), column_values.table(), grouping)
    # The order and the reference follow a group to its new name, unless the old name lives on.
    moved = {old: new for old, new in zip(before.values(), after, strict=True) if old not in after}
    order = dict.fromkeys(moved.get(name, name) for name in grouping.order)
    reference = grouping.reference and moved.get(grouping.reference, grouping.reference)
    state.choose("grouping", grouping.changed("order", list(order)).changed("reference", reference))


def _move_up(labels: tuple[str, ...], place: int) -> None:
    order = list(labels)
    order[place - 1], order[place] = order[place], order[place - 1]
    state.choose("grouping.order", order)


def _names_and_order(cohort: Cohort) -> None:
    groups = original_groups(cohort)
    show.caption("Type a new name for a group. Give two groups the same name to merge them.")
    numbers = {label: number for number, label in enumerate(groups, 1)}
    for place, name in enumerate(cohort.labels):
        members = [label for label in groups if groups[label] == name]
        for label in members:
            was, now, move = st.columns([3, 4, 3], vertical_alignment="center")
            with was:
                show.sentence(label)
            now.text_input(
                f"Name of group {numbers[label]}",
                label_visibility="collapsed",
                **controls.bound(f"name:{numbers[label]}", name, partial(rename, groups, label)),
            )
            if place and label == members[0]:
                move.button(
                    "Move up",
                    key=f"up:{place}",
                    icon=":material/arrow_upward:",
                    type="tertiary",
                    on_click=_move_up,
                    args=(cohort.labels, place),
                )


def _reference(cohort: Cohort) -> None:
    with st.columns(2)[0]:
        common_controls.reference_group(cohort)
    if cohort.plan.grouping.reference is None:
        show.caption("Until you choose another, the reference is whichever group comes first.")


def _cut_and_cross() -> None:
    grouping = state.plan().grouping
    first, second = st.columns(2)
    with first:
        _cut(0, grouping.columns[0])
    with second:
        others: dict[str | None, str] = {None: "None"}
        others |= {
            name: str(name) for name in column_values.options() if name != grouping.columns[0]
        }
        crossed = next(iter(grouping.columns[1:]), None)
        controls.select_value(
            "Cross with a second column",
            "grouping.crossed",
            crossed,
            others,
            partial(set_column, 1),
        )
        if crossed:
            _cut(1, crossed)


def arrange_groups() -> None:
    grouping, cohort = state.plan().grouping, _cohort()
    # From top to bottom in the order of work: a new column resets what follows.
    if grouping.columns:
        _cut_and_cross()
    elif not state.plan().columns.group_columns:
        show.caption("Choose a group column first.")
        return
    if cohort:
        _names_and_order(cohort)
        _reference(cohort)
    controls.checkbox(
        "Merge values that differ only in case or spaces",
        "grouping.merge_spellings",
        help="Full-width letters and a final full stop are overlooked too. Turn this off to keep "
        "apart values such as the genotypes AA, Aa and aa. It applies to filters too.",
    )
    if grouping.is_arranged:
        st.button(
            "Reset names, order and reference",
            on_click=_regroup,
            args=(grouping.columns, grouping.cuts),
        )
