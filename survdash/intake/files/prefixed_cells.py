"""Columns whose every cell is `name: value`, as in the sample tables of GEO."""

from __future__ import annotations

import re
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from survdash.intake import limits
from survdash.intake.cells.spelling import Texts, matches, spelled_missing, trim
from survdash.intake.files.alignment import Aligned
from survdash.intake.files.names import unique_names
from survdash.intake.wording import listed
from survdash.notices import Notice

# The name starts with a letter, because "1:DECEASED" is a value. "http://" is no name either.
_PREFIXED = r"(?s)^(?P<name>\pL[^:]{0,99}):(?P<value>$|[^/\\].*)"
# GEO moves a sample's characteristics to the left when it lacks one, so these columns mix names.
_CHARACTERISTICS = re.compile(r"characteristics[_ ]ch\d", re.IGNORECASE)
FIRST_CELLS = 20


def without_prefixes(aligned: Aligned) -> Aligned:
    """Each such name becomes a column of its values."""
    names, columns, sources = list[str](), list[Texts](), list[int]()
    made, notices = dict[str, int](), list[Notice]()
    prefixes, plain = dict[str, tuple[str, ...]](), list[int]()
    for (old, cells), colon in zip(aligned.columns.items(), _has_colon(aligned), strict=True):
        mixed = bool(_CHARACTERISTICS.search(old))
        parts = _by_name(cells, mixed=mixed) if colon or mixed else {}
        if parts:
            prefixes[old] = tuple(parts)
        else:
            plain.append(len(columns))
        for name, values in (parts or {old: cells}).items():
            at = made.get(name) if parts else None
            if at is None or (matches(columns[at], ".") & matches(values, ".")).any():
                limits.check_shape(len(cells), len(columns) + 1)
                made |= {name: len(columns)} if parts else {}
                names.append(name)
                columns.append(values)
                sources.append(aligned.sources[old])
            else:
                columns[at] = pc.binary_join_element_wise(columns[at], values, "")
    if not made:
        return aligned
    notices.append(
        Notice(
            "prefixed_cells",
            f'Cells written as "name: value" are read as the columns {listed(made)}.',
        )
    )
    # Where two names clash, the file's own column keeps its name.
    order = list(dict.fromkeys([*plain, *range(len(names))]))
    names = [
        name for _, name in sorted(zip(order, unique_names(names, notices, order), strict=True))
    ]
    return replace(
        aligned,
        columns=dict(zip(names, columns, strict=True)),
        sources=dict(zip(names, sources, strict=True)),
        notices=(*aligned.notices, *notices),
        prefixes=prefixes,
    )


def _has_colon(aligned: Aligned) -> list[bool]:
    """For each column, among its first cells."""
    heads = [cells[:FIRST_CELLS] for cells in aligned.columns.values()]
    if not heads:
        return []
    colons = matches(pa.concat_arrays(heads), ":").reshape(len(heads), -1)
    return [True in column for column in colons.tolist()]


def _by_name(cells: Texts, *, mixed: bool) -> dict[str, Texts]:
    """For each name, its values in their rows. Nothing if the column is not of this kind."""
    cells = trim(cells)
    parts = pc.extract_regex(cells, _PREFIXED)
    n_prefixed = len(cells) - parts.null_count
    if n_prefixed < len(cells) - spelled_missing(cells).sum():
        return {}
    keys, values = (trim(part).fill_null("") for part in parts.flatten())
    names = [name for name in keys.unique().to_pylist() if name]
    limits.check_shape(len(cells), len(names) if mixed else 1)
    # "Arm A: surgery" is a category, and one "Note: moved" is a remark.
    varied = len(cells.filter(parts.is_valid()).unique()) > 1
    if not (mixed or (len(names) == 1 and varied and 2 * n_prefixed > len(cells))):
        return {}
    return {name: pc.if_else(pc.equal(keys, name), values, pa.scalar("")) for name in names}
