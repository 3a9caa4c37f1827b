"""Flags that say who is analysed, in which groups and on which clock."""

from __future__ import annotations

import argparse
import re
from typing import Any

from pydantic import ValidationError

from survdash.cohort.cuts import QUANTILE_NAMES
from survdash.plan.selection import MOST_GROUPS, Closed, Cut

_PARTS = {name: parts for parts, name in QUANTILE_NAMES.items()}


def _cut(text: str) -> Cut:
    if "=" not in text:
        return Cut(column=text)
    column, _, rule = (part.strip() for part in text.rpartition("="))
    closed: Closed = "left" if rule.startswith("<") else "right"
    rule = rule.replace("<", "") if closed == "left" else rule
    if parts := _PARTS.get(rule.lower()):
        return Cut(column=column, parts=parts, closed=closed)
    refusal = argparse.ArgumentTypeError(
        f"cannot cut at '{rule}'. After the = write {', '.join(_PARTS)} or up to "
        f"{MOST_GROUPS - 1} numbers without thousands marks, as in age=50,62.5"
    )
    if re.search(r",0\d", rule):
        raise refusal
    try:
        return Cut(column=column, at=tuple(map(float, rule.split(","))), closed=closed)
    except (ValueError, ValidationError):
        raise refusal from None


class _GroupBy(argparse.Action):
    """--cut also groups by its column, and naming a column twice does not cross it with itself."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: Any,
        option_string: str | None = None,
    ) -> None:
        chosen, column = vars(namespace), values
        if isinstance(values, Cut):
            column, cuts = values.column, chosen[self.dest] or []
            if any(cut.column == column for cut in cuts):
                parser.error(f"{option_string} names '{column}' twice. List its cut points once.")
            chosen[self.dest] = [*cuts, values]
        columns = chosen["grouping.columns"] or []
        chosen["grouping.columns"] = list(dict.fromkeys([*columns, column]))


def add_selection_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("patients and groups").add_argument
    add(
        "--where",
        dest="selection.filters",
        action="append",
        metavar="COL=VALUE",
        help="keep these rows; also != < <= > >=, with a number or a date such as 2020-01-31. "
        "Repeat it: values of one column are alternatives, and all other conditions must hold",
    )
    add(
        "--group",
        dest="grouping.columns",
        action=_GroupBy,
        metavar="COL",
        help="compare by this; repeat it to cross two columns",
    )
    add(
        "--cut",
        dest="grouping.cuts",
        action=_GroupBy,
        type=_cut,
        metavar="COL[=AT]",
        help="compare by bands of a number, cut at the median (default), tertiles, quartiles, "
        "quintiles or values such as 50,65. age=<65 gives the bands < 65 and >= 65",
    )
    add("--reference", dest="grouping.reference", metavar="GROUP", help="default: the first group")
    add(
        "--landmark",
        dest="timescale.landmark",
        metavar="TIME",
        help="keep patients followed beyond this time, and restart the clock there",
    )
    add(
        "--horizon",
        dest="timescale.horizon",
        metavar="TIME",
        help="censor at this time, counted from the original start",
    )
