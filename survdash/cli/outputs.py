"""The files that the command writes: checked before any work, and never left half written."""

from __future__ import annotations

import argparse
import os
import secrets
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from survdash.cli.console import is_disk_full
from survdash.errors import InputError
from survdash.intake.wording import joined

_KINDS = {
    "--report": {".html": "html", ".docx": "docx", ".xlsx": "xlsx"},
    "--figure": {".svg": "svg", ".pdf": "pdf", ".png": "png", ".tiff": "tiff", ".tif": "tiff"},
    "--scripts": {".zip": "zip"},
    "--save-plan": {".json": "json"},
}


@dataclass(frozen=True)
class Output:
    flag: str
    path: Path
    kind: str


def _same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except OSError:
        return os.path.realpath(first) == os.path.realpath(second)


def _cannot_write(path: Path, reason: str | None) -> InputError:
    return InputError(f"Cannot write {path}: {reason}. Choose another path.")


def _write_failed(path: Path, error: OSError) -> InputError:
    if is_disk_full(error):
        return InputError(f"Cannot write {path}: the disk is full. Free some space and try again.")
    return _cannot_write(path, error.strerror)


def _part_beside(target: Path) -> Path:
    return target.with_name(f".survdash-{secrets.token_hex(8)}.part")


def _check_writable(path: Path) -> None:
    try:
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            raise _cannot_write(path, "it is a folder or a device")
        if target.exists() and not os.access(target, os.W_OK):
            raise _cannot_write(path, "it is read-only")
        if not target.parent.is_dir():
            raise _cannot_write(path, f"there is no folder {path.parent}")
        # Not tempfile, which on Windows keeps trying new names in a folder that denies access.
        trial = _part_beside(target)
        try:
            trial.touch(exist_ok=False)
        finally:
            trial.unlink(missing_ok=True)
    except OSError as error:
        raise _write_failed(path, error) from None


def checked_outputs(options: argparse.Namespace) -> list[Output]:
    taken = {"the data file": options.file, "the saved analysis being read": options.plan}
    outputs: list[Output] = []
    for flag, kinds in _KINDS.items():
        for path in getattr(options, flag.removeprefix("--").replace("-", "_")):
            others = [*taken.items(), *((f"the file for {o.flag}", o.path) for o in outputs)]
            for what, other in others:
                if other and _same_file(path, other):
                    raise InputError(f"{flag} {path} would overwrite {what}. Choose another name.")
            if (kind := kinds.get(path.suffix.lower())) is None:
                raise InputError(
                    f"{flag} cannot write {path}. The name must end in {joined(kinds, 'or')}."
                )
            _check_writable(path)
            outputs.append(Output(flag, path, kind))
    return outputs


def write_all(files: Mapping[Path, bytes]) -> None:
    """No file takes its name until all of them are on the disk."""
    staged: list[tuple[Path, Path, Path]] = []
    path = Path()
    try:
        for path, content in files.items():
            target = Path(os.path.realpath(path))
            part = _part_beside(target)
            with part.open("xb") as file:
                staged.append((path, part, target))
                if target.exists():
                    shutil.copymode(target, part)
                file.write(content)
        for path, part, target in staged:  # noqa: B007 - the message below names `path`
            part.replace(target)
    except OSError as error:
        raise _write_failed(path, error) from None
    finally:
        for _, part, _ in staged:
            part.unlink(missing_ok=True)
