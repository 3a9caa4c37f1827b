"""Measuring and wrapping labels without a font engine."""

from __future__ import annotations

from survdash.sections.blocks.text_width import text_width as text_width  # noqa: PLC0414


def wrap(text: str, width: float, size: float) -> list[str]:
    """Lines no wider than `width`, broken at spaces where possible. No word is lost."""
    lines = [""]
    for word in text.split():
        joined = f"{lines[-1]} {word}".lstrip()
        if text_width(joined, size) <= width:
            lines[-1] = joined
            continue
        if lines[-1]:
            lines.append("")
        for character in word:
            if lines[-1] and text_width(lines[-1] + character, size) > width:
                lines.append("")
            lines[-1] += character
    return lines


def widest(lines: list[str], size: float) -> float:
    return max((text_width(line, size) for line in lines), default=0.0)
