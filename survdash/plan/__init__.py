"""Every choice that the user made, as one frozen value."""

from __future__ import annotations

from survdash.plan.base import DAYS_PER_UNIT, Choices, TimeUnit
from survdash.plan.compare import Compare
from survdash.plan.competing import Competing
from survdash.plan.conditional import Conditional
from survdash.plan.cox import Cox
from survdash.plan.cox_checks import CoxChecks
from survdash.plan.cox_curves import CoxCurves
from survdash.plan.curves import Curves
from survdash.plan.data import Columns
from survdash.plan.display import Style, TimeAxis
from survdash.plan.effects import Effects
from survdash.plan.export import Export
from survdash.plan.hazard import Hazard
from survdash.plan.life_table import LifeTable
from survdash.plan.meanings import CellMeaning
from survdash.plan.methods import Methods
from survdash.plan.parametric import Parametric
from survdash.plan.rates import Rates
from survdash.plan.reading import Reading
from survdash.plan.report import Report
from survdash.plan.selection import Grouping, Selection, Timescale
from survdash.plan.subgroups import Subgroups
from survdash.plan.times import is_round


class Plan(Choices):
    reading: Reading = Reading()
    meanings: tuple[CellMeaning, ...] = ()
    columns: Columns = Columns()
    selection: Selection = Selection()
    grouping: Grouping = Grouping()
    timescale: Timescale = Timescale()
    methods: Methods = Methods()
    time_axis: TimeAxis = TimeAxis()
    style: Style = Style()
    export: Export = Export()
    curves: Curves = Curves()
    compare: Compare = Compare()
    effects: Effects = Effects()
    hazard: Hazard = Hazard()
    life_table: LifeTable = LifeTable()
    rates: Rates = Rates()
    conditional: Conditional = Conditional()
    parametric: Parametric = Parametric()
    cox: Cox = Cox()
    cox_checks: CoxChecks = CoxChecks()
    cox_curves: CoxCurves = CoxCurves()
    subgroups: Subgroups = Subgroups()
    competing: Competing = Competing()
    report: Report = Report()

    @property
    def cohort_choices(self) -> tuple[Choices, ...]:
        """The parts that decide the cohort. No other choice may rebuild it."""
        chosen = self.columns, self.selection, self.grouping, self.timescale
        return self.reading, *self.meanings, *chosen

    @property
    def reported_unit(self) -> TimeUnit | None:
        """The unit of the results and of every typed time. Dates are counted in days."""
        counted: TimeUnit | None = "days" if self.columns.shape == "dates" else None
        return self.timescale.unit or self.columns.unit or counted

    def reported_in(self, unit: TimeUnit) -> Plan:
        """The same analysis in another unit. Ticks that would not be round start afresh."""
        plan = self.rescaled(DAYS_PER_UNIT[self.reported_unit or unit] / DAYS_PER_UNIT[unit])
        for path in ("time_axis.start", "time_axis.tick_spacing"):
            if plan.get(path) != self.get(path) and not is_round(plan.get(path)):
                plan = plan.changed(path, None)
        return plan.changed("timescale.unit", unit)
