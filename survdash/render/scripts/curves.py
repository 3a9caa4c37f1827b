"""Medians and survival at the report times: Kaplan-Meier, Nelson-Aalen or Turnbull."""

from __future__ import annotations

from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.render.scripts.data import CleanData
from survdash.render.scripts.step import LIMITS, Step, fill, line, lines, literals
from survdash.sections.blocks import axes
from survdash.sections.shared.curves.estimates import ESTIMATOR_NAMES, estimates
from survdash.sections.shared.turnbull.estimates import curves as turnbull_curves

_PYTHON = r"""
curves = {}
for g in groups:
    data = outcome(patients(g))
    curves[g] = @curve

print("\n@name median")
for g, curve in curves.items():
    m = curve.quantile(0.5, rule="@rule")
    show(label("group", g), {"estimate": m.value, "conf_low": m.conf_low, "conf_high": m.conf_high})

print("\n@name survival")
for g, curve in curves.items():
    for _, row in curve.at([@times]).iterrows():
        show(label("group", g), row[["time", "estimate", "conf_low", "conf_high"]])
"""
_R = """
curves <- lapply(groups, function(g) {
@curve
  fit
})

heading("@name median")
for (g in groups) {
@median
  show(label("group", g), estimate = m[1], conf_low = m[2], conf_high = m[3])
}

heading("@name survival")
for (g in groups) for (t in c(@times)) {
  fit <- curves[[g]]
  # The factor allows for rounding in a change of unit.
  s <- rbind(1, cbind(fit$surv, fit$lower, fit$upper))[1 + sum(fit$time <= t * (1 + 1.5e-8)), ]
  if (t > max(fit$time) * (1 + 1.5e-8) && s[1] > 0) s[] <- NA  # past follow-up
  show(label("group", g), time = t, estimate = s[1], conf_low = s[2], conf_high = s[3])
}
"""
_R_KAPLAN_MEIER = """\
  fit <- survfit(y ~ 1, patients(g), conf.type = "@conf_type", conf.int = LEVEL, timefix = FALSE)
  fit$lower[fit$surv == 1] <- fit$upper[fit$surv == 1] <- 1  # R has no log-log limits there"""
_R_NELSON_AALEN = """\
  fit <- survfit(y ~ 1, patients(g), stype = 2, ctype = 1, timefix = FALSE)
  # survfit has no choice of variance, so the @conf_type limits are worked out here.
  margin <- z * with(fit, sqrt(cumsum(@variance)))
  fit$lower <- with(fit, pmax(0, @lower))
  fit$upper <- with(fit, pmin(1, @upper))"""
_R_LIMITS = {
    "plain": ("surv * (1 - margin)", "surv * (1 + margin)"),
    "log": ("surv * exp(-margin)", "surv * exp(margin)"),
    "log-log": ("surv^exp(margin / cumhaz)", "surv^exp(-margin / cumhaz)"),
}
_R_VARIANCES = {
    "poisson": "n.event / n.risk^2",
    "binomial": "n.event * (n.risk - n.event) / n.risk^3",
}
_R_MEDIANS = {
    "midpoint": """\
  # As print(fit) gives it. quantile(fit) differs if a curve ends on 0.5 or a limit rises again.
  m <- tail(summary(curves[[g]])$table, 3)""",
    "first": """\
  # The first time at or below 0.5, as chosen. R's own median takes the middle of a flat stretch.
  m <- with(curves[[g]], sapply(list(surv, lower, upper), \\(s) time[which(s <= 0.5 + 1e-10)[1]]))\
""",
}
_PYTHON_TURNBULL = r"""
# Every value in a range fits equally well. Ranges are not confidence intervals.
curves = {g: se.turnbull(outcome(patients(g))) for g in groups}

print("\nTurnbull median")
for g, curve in curves.items():
    m = curve.quantile(0.5, rule="@rule")
    show(label("group", g), {"earliest": m.earliest, "latest": m.latest})

print("\nTurnbull survival")
for g, curve in curves.items():
    for _, row in curve.at([@times]).iterrows():
        show(label("group", g), row[["time", "estimate_min", "estimate_max"]])
"""
_R_TURNBULL = """
# R has no exact equivalent. survfit stops its search earlier and puts each fall at the middle of
# its stretch, where the dashboard gives the whole range. Expect values in or near those ranges.
curves <- lapply(groups, function(g) survfit(y ~ 1, patients(g), se.fit = FALSE))

heading("Turnbull median (approximate in R)")
for (g in groups) show(label("group", g), estimate = with(curves[[g]], time[surv <= 0.5][1]))

heading("Turnbull survival (approximate in R)")
for (g in groups) for (t in c(@times)) {
  show(label("group", g), time = t, estimate = with(curves[[g]], min(1, surv[time <= t])))
}
"""


def report_times(cohort: Cohort, plan: Plan, asked: tuple[float, ...]) -> tuple[float, ...]:
    """Those asked for, or else the ticks of the time axis, as on the pages."""
    ticks = axes.time_axis(cohort, plan)[0].ticks[1:]
    followed = tuple(tick for tick in ticks if tick <= cohort.last_time)
    return tuple(sorted(set(asked))) or followed or (cohort.last_time,)


def step_curves(cohort: Cohort, plan: Plan, _: CleanData) -> Step:
    """If the page shows a model, this is Kaplan-Meier, and the model has a step of its own."""
    methods, times = plan.methods, report_times(cohort, plan, plan.curves.report_times)
    if plan.curves.estimator == "nelson-aalen":
        estimator, variance = "nelson-aalen", methods.hazard_variance
        kind = methods.conf_type
        python = f'se.nelson_aalen(data, variance="{variance}", conf_level=LEVEL)'
        python += f'.survival(conf_type="{kind}")'
        low, high = _R_LIMITS[kind]
        r = fill(
            _R_NELSON_AALEN, variance=_R_VARIANCES[variance], conf_type=kind, lower=low, upper=high
        )
    else:
        estimator = "kaplan-meier"
        python = f'se.kaplan_meier(data, conf_type="{methods.conf_type}", conf_level=LEVEL)'
        r = fill(_R_KAPLAN_MEIER, conf_type=methods.conf_type)
    name, rule = ESTIMATOR_NAMES[estimator], methods.quantile_rule
    medians, survival = f"{name} median\n", f"\n{name} survival\n"
    for label, curve in estimates(cohort, estimator, methods).by_group.items():
        m = curve.quartiles[1]
        medians += line(label, estimate=m.value, conf_low=m.conf_low, conf_high=m.conf_high)
        survival += lines([label] * len(times), curve.at(times, "survival"), "time", *LIMITS)
    return Step(
        fill(_PYTHON, curve=python, name=name, rule=rule, times=literals(times)),
        fill(_R, curve=r, name=name, median=_R_MEDIANS[rule], times=literals(times)),
        medians + survival,
    )


def turnbull(cohort: Cohort, plan: Plan, _: CleanData) -> Step:
    rule, times = plan.methods.quantile_rule, report_times(cohort, plan, plan.curves.report_times)
    medians, survival = "Turnbull median\n", "\nTurnbull survival\n"
    for label, curve in turnbull_curves(cohort).items():
        median = curve.quantile(0.5, rule=rule)
        medians += line(label, earliest=median.earliest, latest=median.latest)
        values = curve.at(times)
        survival += lines([label] * len(times), values, "time", "estimate_min", "estimate_max")
    return Step(
        fill(_PYTHON_TURNBULL, rule=rule, times=literals(times)),
        fill(_R_TURNBULL, times=literals(times)),
        medians + survival,
    )
