"""Statistical conventions that hold for every analysis."""

from __future__ import annotations

from typing import Literal

from pydantic import Field

from survdash.plan.base import Choices

Program = Literal["r", "sas", "stata"]
HazardVariance = Literal["poisson", "binomial"]
QuantileRule = Literal["midpoint", "first"]
Ties = Literal["efron", "breslow"]

PROGRAM_NAMES: dict[Program, str] = {"r": "R", "sas": "SAS", "stata": "Stata"}
# Each program's defaults. docs/methods/other-programs.md gives the sources.
_DEFAULTS: dict[Program, dict[str, str]] = {
    "r": {"conf_type": "log", "ties": "efron", "quantile_rule": "midpoint"},
    "sas": {"conf_type": "log-log", "ties": "breslow", "quantile_rule": "midpoint"},
    "stata": {"conf_type": "log-log", "ties": "breslow", "quantile_rule": "first"},
}


class Methods(Choices):
    conf_level: float = Field(default=0.95, gt=0, lt=1)
    conf_type: Literal["log", "log-log", "plain"] = "log"
    quantile_rule: QuantileRule = "midpoint"
    hazard_variance: HazardVariance = "poisson"
    ties: Ties = "efron"

    def matching(self, program: Program) -> Methods:
        return self.model_copy(update=_DEFAULTS[program])

    @property
    def program(self) -> Program | None:
        """The program whose defaults these are, if there is one."""
        return next((name for name in _DEFAULTS if self.matching(name) == self), None)
