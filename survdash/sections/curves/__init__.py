"""Survival curves: the figure, the medians, and survival at chosen times."""

from __future__ import annotations

from survdash.cohort.cohort import Cohort, per_cohort
from survdash.plan import Plan
from survdash.sections.blocks import axes
from survdash.sections.blocks.chart import Axis
from survdash.sections.blocks.section import Block, Section, Sentence
from survdash.sections.shared.cohort_facts import with_cohort_facts
from survdash.sections.shared.cox.remark import ratio_remark
from survdash.sections.shared.curves import tables
from survdash.sections.shared.curves.estimates import check_estimators, estimates
from survdash.sections.shared.curves.figure import curves_chart, shown_estimators
from survdash.sections.shared.curves.risk import table_at
from survdash.sections.shared.curves.tail import tail_notes, tail_sentence
from survdash.sections.shared.curves.wording import median_sentence, method_sentence
from survdash.sections.shared.tests.logrank import p_value_methods

TITLE = "Survival curves"


@with_cohort_facts("survival")
def curves_section(cohort: Cohort, plan: Plan) -> Section:
    estimators = shown_estimators(plan)
    check_estimators(*estimators)
    time, axis_notes = axes.time_axis(cohort, plan, table_at(cohort, plan))
    blocks: list[Block] = [curves_chart(cohort, plan, time)]
    if sentence := median_sentence(cohort, plan):
        blocks.append(Sentence(sentence))
    if sentence := tail_sentence(cohort, plan, time):
        blocks.append(Sentence(sentence, aside=True))
    notes = (note for name in estimators for note in estimates(cohort, name, plan.methods).notes)
    ratios = ratio_remark(cohort, plan)
    blocks += [*dict.fromkeys(notes), *ratios.notes, *axis_notes, *tail_notes(cohort, plan)]
    medians, quartiles = tables.quantile_tables(cohort, plan)
    blocks.append(medians)

    def later() -> list[Block | None]:
        if not estimates(cohort, plan.curves.estimator, plan.methods).by_group:
            return []
        times = tuple(sorted(set(plan.curves.report_times))) or _usual_times(cohort, time)
        at_times = tables.at_times_table(cohort, plan, times)
        parameters = tables.parameters_table(cohort, plan)
        return [at_times, parameters, quartiles, tables.full_table(cohort, plan)]

    methods = [method_sentence(estimator, plan) for estimator in estimators]
    if cohort.data.entry is None:
        how = tables.follow_up_method(cohort)
        methods.append(f"Median follow-up was estimated by the reverse Kaplan-Meier method{how}.")
    if plan.curves.p_value:
        methods += p_value_methods(cohort, plan)
    methods += ratios.methods
    columns = ["group", "n", "events", "median", "median_conf_low", "median_conf_high"]
    rows = zip(*(medians.values[column].tolist() for column in columns), strict=True)
    groups = [dict(zip(["label", *columns[1:]], row, strict=True)) for row in rows]
    summary = {"estimator": plan.curves.estimator, "groups": groups}
    return Section(TITLE, tuple(blocks), tuple(methods), summary, later)


def _usual_times(cohort: Cohort, time: Axis) -> tuple[float, ...]:
    """The ticks, unless one long follow-up has pushed nearly all of them past the last event."""
    followed = tuple(tick for tick in time.ticks[1:] if tick <= cohort.last_time)
    last_event = _last_event(cohort)
    if last_event and len(followed) > 1 and followed[1] > last_event > time.low:
        early = axes.span_axis("", last_event, cohort.unit).ticks
        followed = (*(tick for tick in early if time.low < tick < followed[0]), *followed)
    return followed or (cohort.last_time,)


@per_cohort
def _last_event(cohort: Cohort) -> float:
    return float(cohort.data.time.max(where=cohort.data.event, initial=0))
