"""Choices of the smoothed and piecewise hazard."""

from __future__ import annotations

from typing import Literal

from pydantic import NonNegativeFloat, PositiveFloat

from survdash.plan.base import Choices

Kernel = Literal["rectangle", "epanechnikov", "biweight", "triweight"]
Bandwidth = Literal["global", "local"] | float


class Hazard(Choices):
    """Times are in the reported unit. None leaves the choice to the data."""

    time_fields = ("bandwidth", "end", "width", "report_times")

    kernel: Kernel = "epanechnikov"
    # "shared" is one bandwidth for all groups. The other rules give each group its own.
    bandwidth_rule: Literal["shared", "global", "local"] = "shared"
    # A fixed bandwidth, which overrides the rule.
    bandwidth: PositiveFloat | None = None
    end: PositiveFloat | None = None
    width: PositiveFloat | None = None
    bands: bool | None = None
    report_times: tuple[NonNegativeFloat, ...] = ()
