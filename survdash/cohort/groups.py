"""The grouping step: a label for each row, in display order."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from survdash.cohort.band_places import by_label, by_place, names_a_place, place_names
from survdash.cohort.cohort import ALL_PATIENTS, Cohort, per_cohort
from survdash.cohort.cuts import read_bands
from survdash.cohort.filters import choice_hint, column_numbers, exclude_unreadable
from survdash.errors import InputError
from survdash.intake.cells.durations import Numbers
from survdash.intake.cells.labels import Labels, find_label, label_key, merge_labels
from survdash.intake.cells.values import is_missing, to_labels
from survdash.intake.ledger import Ledger
from survdash.intake.table import Table
from survdash.intake.wording import listed, quoted
from survdash.notices import Notice
from survdash.plan.selection import MOST_GROUPS, Grouping

# Past this many spellings, a column is refused before the work of merging them.
_MOST_SPELLINGS = 40 * MOST_GROUPS


def group_title(grouping: Grouping) -> str | None:
    return " and ".join(grouping.columns) or None


def exclude_ungrouped(ledger: Ledger, grouping: Grouping) -> None:
    """Strike off rows that can have no group, before anything is counted or cut."""
    for column in grouping.columns:
        if grouping.cut_of(column):
            unreadable = np.isnan(column_numbers(ledger.table, column, "--cut"))
            exclude_unreadable(ledger, unreadable, column, "group")
        else:
            ledger.exclude(is_missing(ledger.table.frame[column]), "group is missing")


def read_groups(
    ledger: Ledger, grouping: Grouping, counts: Numbers | None = None
) -> tuple[pd.Categorical, Grouping]:
    """A label for every row that the ledger keeps, and the grouping in terms of those labels.

    Call it last: cuts depend on who is left.
    """
    exclude_ungrouped(ledger, grouping)
    group, found = _crossed(ledger, grouping, counts)
    if not ledger.kept.any():
        return group, grouping
    grouping = by_label(grouping, found)
    names, places = arranged(list(group.categories), ledger, grouping)
    # The last entry serves the code -1.
    return _categorical(np.array([*places, -1], dtype=np.int8)[group.codes], names), grouping


def arranged(
    found: Sequence[str], ledger: Ledger, grouping: Grouping
) -> tuple[list[str], list[int]]:
    """The groups' names in display order, and the place among them of each label found."""
    renamed = new_names(found, ledger.table, grouping)
    if stale := [
        rename.group
        for rename in grouping.renames
        if find_label(rename.group, found, ledger.table, grouping) is None
    ]:
        ledger.notices.append(
            Notice(
                "no_group_to_rename", f"There is no group {listed(stale, 'or')} to rename or merge."
            )
        )
    names = list(dict.fromkeys(renamed))
    first = (find_label(label, names, ledger.table, grouping) for label in grouping.order)
    names = list(dict.fromkeys([*filter(None, first), *names]))
    _check_reference(ledger, grouping, names)
    return names, [*map(names.index, renamed)]


def new_names(labels: Sequence[str], table: Table, grouping: Grouping) -> list[str]:
    """What each label is called once renamed. Labels that come to share a name are merged."""
    given = {
        find_label(rename.group, labels, table, grouping): rename.name.strip()
        for rename in grouping.renames
    }
    names = [given.get(label, label) for label in labels]
    key = label_key(grouping)
    spelling: dict[str, str] = {}
    # Only typed names: bands and crossed labels are distinct however alike they look.
    typed = {key(name) for name in given.values()}
    return [spelling.setdefault(key(name), name) if key(name) in typed else name for name in names]


@per_cohort
def original_groups(cohort: Cohort) -> dict[str, str]:
    """Each group as the file or the cut labels it, and what it is called now."""
    labels = list(found_groups(cohort))
    return dict(zip(labels, new_names(labels, cohort.table, cohort.plan.grouping), strict=True))


@per_cohort
def found_groups(cohort: Cohort) -> dict[str, str]:
    """The groups as the file or the cut labels them, and each label with its bands' places."""
    ledger = Ledger(cohort.table)
    ledger.kept[:] = False
    ledger.kept[cohort.positions] = True
    counts = np.ones(len(ledger.kept))
    if cohort.follow_up.weight is not None:
        counts[cohort.positions] = cohort.follow_up.weight
    return _crossed(ledger, cohort.plan.grouping, counts)[1]


def following_bands(grouping: Grouping, cohort: Cohort) -> Grouping:
    """`grouping`, which may name the cohort's bands by their labels, naming their places."""
    if grouping.is_arranged and cohort.plan.grouping.cuts:
        return by_place(grouping, found_groups(cohort))
    return grouping


def _categorical(codes: np.ndarray, names: list[str]) -> pd.Categorical:
    return pd.Categorical.from_codes(codes, pd.Index(names, dtype="str"), validate=False)


def _crossed(
    ledger: Ledger, grouping: Grouping, counts: Numbers | None
) -> tuple[pd.Categorical, dict[str, str]]:
    codes = np.zeros(len(ledger.kept), dtype=np.intp)
    paths: list[tuple[str, ...]] = [()]
    places = paths
    for column in grouping.columns if ledger.kept.any() else ():
        labels = _labels(ledger, column, grouping, counts)
        crossed = np.where(ledger.kept, codes * len(labels.names) + labels.codes, -1) + 1
        used = np.flatnonzero(np.bincount(crossed)[1:])
        if len(used) > MOST_GROUPS:
            raise _too_many(grouping.columns, len(used))
        recode = np.full(len(paths) * len(labels.names) + 1, -1, dtype=np.intp)
        recode[used + 1] = np.arange(len(used))
        codes = recode[crossed]
        pairs = [divmod(code, len(labels.names)) for code in used.tolist()]
        lasting = place_names(len(labels.names)) if grouping.cut_of(column) else labels.names
        paths = [(*paths[outer], labels.names[inner]) for outer, inner in pairs]
        places = [(*places[outer], lasting[inner]) for outer, inner in pairs]
    names = _joined(paths)
    return _categorical(codes, names), dict(zip(names, _joined(places), strict=True))


def _joined(paths: list[tuple[str, ...]]) -> list[str]:
    names = [", ".join(path) or ALL_PATIENTS for path in paths]
    if len(set(names)) < len(names):
        return [" and ".join(map(repr, path)) for path in paths]
    return names


def _labels(ledger: Ledger, column: str, grouping: Grouping, counts: Numbers | None) -> Labels:
    if cut := grouping.cut_of(column):
        numbers = column_numbers(ledger.table, column, "--cut")
        bands, notices = read_bands(cut, numbers, ledger.kept, counts)
        ledger.notices += notices
        return bands
    typed = to_labels(ledger.table.frame[column])
    in_use = np.where(ledger.kept, typed.codes, -1)
    spellings = np.count_nonzero(np.bincount(in_use.astype(np.intp) + 1)[1:])
    if spellings > _MOST_SPELLINGS:
        raise _too_many((column,), int(spellings))
    typed = pd.Categorical.from_codes(in_use, dtype=typed.dtype, validate=False)
    labels = merge_labels(typed, label_key(grouping))
    ledger.notices += labels.merge_notices(column)
    return labels


def _check_reference(ledger: Ledger, grouping: Grouping, names: list[str]) -> None:
    """A reference that a filter has emptied gives way to the first group. A typo is refused."""
    wanted = grouping.reference
    if wanted is None or find_label(wanted, names, ledger.table, grouping):
        return
    if not _was_a_group(wanted, ledger.table, grouping):
        raise InputError(
            f"There is no group {quoted(wanted)} to be the reference. {choice_hint(wanted, names)}",
            flag="--reference",
        )
    ledger.notices.append(
        Notice(
            "reference_empty",
            f"No patient is in the group {quoted(wanted)}, so the reference is {quoted(names[0])}.",
        )
    )


def _was_a_group(label: str, table: Table, grouping: Grouping) -> bool:
    if any(rename.name.strip() == label for rename in grouping.renames):
        return True
    if grouping.cuts and names_a_place(label):
        return True
    if any(not cut.at for cut in grouping.cuts):
        return False  # the cut points have moved, and only the user knows which band is meant
    everyone = Ledger(table)
    exclude_ungrouped(everyone, grouping)
    try:
        labels = list(_crossed(everyone, grouping, None)[1])
    except InputError:
        return False
    return find_label(label, new_names(labels, table, grouping), table, grouping) is not None


def _too_many(columns: tuple[str, ...], count: int) -> InputError:
    return InputError(
        f"Grouping by {listed(columns)} gives {count:,} groups, and at most {MOST_GROUPS} can be "
        "compared. Choose a column with fewer values, or cut a column of numbers into bands.",
        flag="--group or --cut",
    )
