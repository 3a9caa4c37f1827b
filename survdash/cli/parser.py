"""A parser that notes when a flag's value is displaced by a later one."""

from __future__ import annotations

import argparse
from typing import Any

_EARLIEST = "To follow patients to whichever event comes first, the file needs"
# What a second use of these flags most likely meant.
_ADVICE = {
    "--end": f"{_EARLIEST} one column holding the earlier date, blank if there was neither event.",
    "--time": f"{_EARLIEST} one column holding the earlier time, and one status for either event.",
    "--event": f"{_EARLIEST} one status for either event, and one column holding the earlier time.",
    "--last-seen": "To use both, the file needs one column holding the later date.",
}


class _SingleValue(argparse.Action):
    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: Any,
        option_string: str | None = None,
    ) -> None:
        del parser
        setattr(namespace, self.dest, values)
        if option_string:
            given = vars(namespace).setdefault("values_by_flag", {})
            given.setdefault(option_string, []).append(str(values))


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(allow_abbrev=False, **settings)
        self.register("action", None, _SingleValue)


def repeated_flags(options: argparse.Namespace) -> list[str]:
    """A sentence for each single-valued flag that was given different values."""
    sentences = []
    for flag, values in vars(options).get("values_by_flag", {}).items():
        used = values[-1]
        if unused := [f"'{value}'" for value in dict.fromkeys(values) if value != used]:
            sentences.append(
                f"{flag} takes one value, so the last was used: '{used}', and not "
                f"{' or '.join(unused)}. {_ADVICE.get(flag, '')}".rstrip()
            )
    return sentences
