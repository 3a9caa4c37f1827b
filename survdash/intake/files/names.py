"""Column names made unique."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from survdash.notices import Notice


def unique_names(
    names: Sequence[str], notices: list[Notice], positions: Iterable[int] | None = None
) -> list[str]:
    """A name of its own for each column, or for those at `positions`."""
    names = [" ".join(name.split()) for name in names]
    taken, copies = set(names), dict[str, int]()
    given: dict[str, None] = {}
    renamed = []
    for at in range(len(names)) if positions is None else positions:
        unique = name = names[at]
        if not name or name in given:
            unique = stem = name or f"Column {at + 1}"
            while unique in taken:
                copies[stem] = copies.get(stem, 1) + 1
                unique = f"{stem} ({copies[stem]})"
            taken.add(unique)
            renamed.append(f'"{unique}"')
        given[unique] = None
    if renamed:
        more = f" and {len(renamed) - 5:,} more" if len(renamed) > 5 else ""
        notices.append(
            Notice(
                "columns_renamed",
                f"Columns with a blank or repeated name are now {', '.join(renamed[:5])}{more}.",
            )
        )
    return list(given)
