"""What every benchmark prints: Markdown tables, and the hardware that it ran on."""

from __future__ import annotations

import os
import platform
import re
from pathlib import Path

# Waiting threads count as processor time. Only a new process heeds these settings.
ONE_THREAD = dict.fromkeys(
    (f"{library}_NUM_THREADS" for library in ("OPENBLAS", "OMP", "MKL", "RAYON")), "1"
) | {"VECLIB_MAXIMUM_THREADS": "1"}


def _linux_fact(file: str, name: str) -> str | None:
    path = Path("/proc") / file
    found = path.exists() and re.search(rf"^{name}\s*:\s*(.+)$", path.read_text(), re.MULTILINE)
    return found[1] if found else None


def hardware() -> str:
    processor = _linux_fact("cpuinfo", "model name") or platform.processor() or platform.machine()
    memory = _linux_fact("meminfo", "MemTotal")
    size = f", {int(memory.split()[0]) / 2**20:.0f} GiB" if memory else ""
    system = f"{platform.system()}, Python {platform.python_version()}"
    return f"{processor}, {os.cpu_count()} cores{size}; {system}"


def table_row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def table_head(*titles: str) -> str:
    return f"{table_row(*titles)}\n{'|---' * len(titles)}|"
