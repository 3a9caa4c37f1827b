"""What all parts of a plan have in common."""

from __future__ import annotations

from typing import Any, ClassVar, Literal, Self

from pydantic import BaseModel, ConfigDict

TimeUnit = Literal["days", "weeks", "months", "years"]

DAYS_PER_UNIT: dict[TimeUnit, float] = {
    "days": 1.0,
    "weeks": 7.0,
    "months": 365.25 / 12,
    "years": 365.25,
}


def tidy(time: float) -> float:
    """Without the rounding error of a change of unit, so that there and back gives 180 again."""
    short = float(f"{time:.8g}")
    return short if abs(short - time) <= 1e-10 * abs(time) else float(f"{time:.12g}")


class Choices(BaseModel):
    """A frozen, validated, hashable group of choices. Paths are dotted: "curves.view"."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)
    # The choices that are times in the reported unit, and so follow a change of unit.
    time_fields: ClassVar[tuple[str, ...]] = ()

    def get(self, path: str) -> Any:
        value: Any = self
        for name in path.split("."):
            value = getattr(value, name)
        return value

    def changed(self, path: str, value: object) -> Self:
        """A validated copy with one choice replaced."""
        name, _, rest = path.partition(".")
        replacement = getattr(self, name).changed(rest, value) if rest else value
        return self.model_validate({**dict(self), name: replacement})

    def typed_times(self) -> dict[str, Any]:
        """The time or times of each choice that has any, by its path."""
        times = {
            name: time for name in self.time_fields if (time := self.get(name)) not in (None, ())
        }
        for name, part in self:
            if isinstance(part, Choices):
                times |= {f"{name}.{path}": time for path, time in part.typed_times().items()}
        return times

    def rescaled(self, factor: float) -> Self:
        """A copy with every time multiplied by `factor`."""
        copy = self
        for path, time in self.typed_times().items():
            several = isinstance(time, tuple)
            copy = copy.changed(
                path, [tidy(t * factor) for t in time] if several else tidy(time * factor)
            )
        return copy

    def without_times(self) -> Self:
        copy = self
        for path, time in self.typed_times().items():
            copy = copy.changed(path, () if isinstance(time, tuple) else None)
        return copy
