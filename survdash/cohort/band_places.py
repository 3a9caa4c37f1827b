"""A band's label changes with its cut points, so a plan names it by its place: "band 1 of 3"."""

from __future__ import annotations

import re
from collections.abc import Mapping

from survdash.plan.selection import Grouping, Rename

_PLACE = re.compile(r"\bband \d+ of \d+")


def place_names(count: int) -> tuple[str, ...]:
    return tuple(f"band {place} of {count}" for place in range(1, count + 1))


def names_a_place(text: str) -> bool:
    return _PLACE.search(text) is not None


def by_label(grouping: Grouping, places: Mapping[str, str]) -> Grouping:
    """With each group as it is labelled today. `places` has the place of each label."""
    return _reworded(grouping, {place: label for label, place in places.items()})


def by_place(grouping: Grouping, places: Mapping[str, str]) -> Grouping:
    """With names, order and reference that follow the bands when the cut points move."""
    return _reworded(grouping, places)


def _reworded(grouping: Grouping, words: Mapping[str, str]) -> Grouping:
    def new(text: str) -> str:
        return words.get(text, text)

    # A name too, since one band is merged into another by giving it the other's label.
    renames = [Rename(group=new(each.group), name=new(each.name)) for each in grouping.renames]
    return (
        grouping.changed("renames", renames)
        .changed("order", list(map(new, grouping.order)))
        .changed("reference", grouping.reference and new(grouping.reference))
    )
