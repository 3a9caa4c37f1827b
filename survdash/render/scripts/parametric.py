"""A parametric fit to each group."""

from __future__ import annotations

from survdash.cohort.cohort import Cohort
from survdash.plan import Plan
from survdash.render.scripts.curves import report_times
from survdash.render.scripts.data import CleanData
from survdash.render.scripts.parametric_r import r_fit
from survdash.render.scripts.step import LIMITS, Step, fill, line, lines, literals
from survdash.sections.parametric import figures
from survdash.sections.parametric.fits import as_fitted, family_fits
from survdash.sections.shared.curves.estimates import FAMILY_NAMES

_PYTHON = r"""
print("\n@title")
for g in [@groups]:
    fit = se.fit_parametric(outcome(patients(g)), "@family", conf_level=LEVEL)
    name, m = label("group", g), fit.quantile(0.5)
    show(name, {"log_likelihood": fit.log_likelihood})
    for parameter, row in fit.to_frame().set_index("parameter").iterrows():
        show(f"{name}, {parameter}", row[["estimate", "conf_low", "conf_high"]])
    show(f"{name}, median", {"estimate": m.value, "conf_low": m.conf_low, "conf_high": m.conf_high})
    for _, row in fit.at([@times]).iterrows():
        show(f"{name}, survival", row[["time", "estimate"]])
"""


def _model(
    cohort: Cohort, plan: Plan, family: str, times: tuple[float, ...], title: str, *, pooled: bool
) -> Step:
    fits = family_fits(cohort, family, plan.methods.conf_level)
    if not fits.by_group:
        return Step.left_out(f"{fits.name} model")
    by_code = {
        0 if pooled else cohort.labels.index(label) + 1: fit for label, fit in fits.by_group.items()
    }
    title = f"{title}: {fits.name}"
    printed = f"{title}\n"
    for label, fit in fits.by_group.items():
        values, m = fit.to_frame(), fit.quantile(0.5)
        printed += (
            line(label, log_likelihood=fit.log_likelihood)
            + lines([f"{label}, {name}" for name in values["parameter"]], values, *LIMITS)
            + line(f"{label}, median", estimate=m.value, conf_low=m.conf_low, conf_high=m.conf_high)
            + lines([f"{label}, survival"] * len(times), fit.at(times), "time", "estimate")
        )
    note = "# Groups that the dashboard could not fit are left out." if fits.failures else ""
    shared = {"title": title, "groups": literals(by_code), "times": literals(times)}
    return Step(
        note + fill(_PYTHON, **shared, family=family),
        note + r_fit(cohort, family, by_code, shared),
        printed,
    )


def chosen_model(cohort: Cohort, plan: Plan, _: CleanData) -> Step:
    """The model of the Parametric models page."""
    fitted, choices = as_fitted(cohort, plan), plan.parametric
    axis = figures.time_axis(fitted, plan)[0]
    times = tuple(sorted(set(choices.report_times))) or axis.ticks[1:] or (axis.high,)
    pooled = fitted is not cohort
    return _model(fitted, plan, choices.family, times, "Parametric model", pooled=pooled)


def model_as_curve(cohort: Cohort, plan: Plan, _: CleanData) -> Step:
    """A model that was chosen as the estimator of the Survival curves page."""
    if plan.curves.estimator not in FAMILY_NAMES:
        return Step()
    times = report_times(cohort, plan, plan.curves.report_times)
    return _model(cohort, plan, plan.curves.estimator, times, "Fitted curves", pooled=False)
