"""A parametric fit in R: by survreg where it can, and otherwise from the likelihood."""

from __future__ import annotations

from collections.abc import Mapping

import survengine as se
from survdash.cohort.cohort import Cohort
from survdash.render.scripts.step import fill

_SURVREG = """
heading("@title")
for (g in c(@groups)) {
  fit <- survreg(y ~ 1, @rows, dist = "@family",
                 control = survreg.control(rel.tolerance = 1e-13, maxiter = 200))
  name <- label("group", g)
  wald <- function(what, x, error, back = exp) {
    show(c(name, ", ", what), estimate = back(x), conf_low = back(x - z * error),
         conf_high = back(x + z * error))
  }
  show(name, log_likelihood = fit$loglik[2])
  # survreg models log time, so its intercept and scale are turned into the dashboard's parameters.
  error <- sqrt(diag(vcov(fit)))
@parameters
  m <- predict(fit, data.frame(row = 1), type = "uquantile", p = 0.5, se.fit = TRUE)
  wald("median", m$fit, m$se.fit)
  for (t in c(@times)) {
    s <- 1 - psurvreg(t, coef(fit), fit$scale, fit$dist)
    show(c(name, ", survival"), time = t, estimate = s)
  }
}
"""
_SHAPE_AND_SCALE = """\
  wald("shape", -log(fit$scale), error[2])
  wald("scale", coef(fit), error[1])"""
_FROM_SURVREG = {
    "exponential": '  wald("rate", -coef(fit), error[1])',
    "weibull": _SHAPE_AND_SCALE,
    "loglogistic": _SHAPE_AND_SCALE,
    "lognormal": """\
  wald("meanlog", coef(fit), error[1], identity)
  wald("sdlog", log(fit$scale), error[2])""",
}
_LIKELIHOOD = """
heading("@title")
# survreg @reason, so the likelihood is written out. Intervals are not checked.
# The search starts from the dashboard's estimates, rounded to two digits.
log_S <- function(t, @arguments) @log_survival
log_f <- function(t, @arguments) @log_density
starts <- list(@starts)
for (g in c(@groups)) {
  p <- patients(g)
  start <- starts[[as.character(g)]]
  at <- function(f, t, x) do.call(f, c(list(t), x * start))
  loss <- function(x) suppressWarnings(-sum(@terms))
  x <- optim(start / start, loss, method = "BFGS", control = list(ndeps = 1e-6 + 0 * start))$par
  for (step in 1:20) {  # Newton's method settles the last digits
    slope <- apply(diag(1e-6, length(x)), 1, function(h) (loss(x + h) - loss(x - h)) / 2e-6)
    move <- solve(optimHess(x, loss, control = list(ndeps = 1e-4 + 0 * x)), slope)
    x <- x - move
    if (max(abs(move)) < 1e-8) break
  }
  name <- label("group", g)
  show(name, log_likelihood = -loss(x))
  for (k in names(x)) show(c(name, ", ", k), estimate = x[k] * start[k])
  half <- function(u) exp(at(log_S, exp(u), x)) - 0.5
  m <- if (half(50) < 0) exp(uniroot(half, c(-50, 50), tol = 1e-12)$root) else NA
  show(c(name, ", median"), estimate = m)
  for (t in c(@times)) {
    show(c(name, ", survival"), time = t, estimate = exp(at(log_S, t, x)))
  }
}
"""
_EXACT_TERMS = """
    at(log_f, p$time[p$event == 1], x), at(log_S, p$time[p$event == 0], x)@entry
  """
_BOUND_TERMS = """ifelse(
    p$event & p$lower == p$upper, at(log_f, p$lower, x),
    log(exp(at(log_S, p$lower, x)) - ifelse(p$event, exp(at(log_S, p$upper, x)), 0))
  )"""
_UPPER = "lower.tail = FALSE, log.p = TRUE"
# The log of survival and of the density, in the dashboard's parameters.
_LAWS = {
    "exponential": ("-rate * t", "log(rate) - rate * t"),
    "weibull": ("-(t / scale)^shape", "dweibull(t, shape, scale, log = TRUE)"),
    "gamma": (f"pgamma(t, shape, rate, {_UPPER})", "dgamma(t, shape, rate, log = TRUE)"),
    "lognormal": (f"plnorm(t, meanlog, sdlog, {_UPPER})", "dlnorm(t, meanlog, sdlog, log = TRUE)"),
    "loglogistic": (
        "-log1p((t / scale)^shape)",
        "dlogis(log(t), log(scale), 1 / shape, log = TRUE) - log(t)",
    ),
    "gompertz": (
        "-rate * expm1(shape * t) / shape",
        "log(rate) + shape * t + log_S(t, shape, rate)",
    ),
    "inverse-gaussian": (
        """{
  r <- sqrt(shape / t)
  far <- exp(2 * shape / mean + pnorm(-r * (1 + t / mean), log.p = TRUE))
  log(pmax(pnorm(r * (1 - t / mean)) - far, 0))
}""",
        "log(shape / (2 * pi * t^3)) / 2 - shape * (t / mean - 1)^2 / (2 * t)",
    ),
    "pareto": ("-shape * log1p(t / scale)", "log(shape / scale) - (shape + 1) * log1p(t / scale)"),
    "generalised-gamma": (
        """{
  pgamma(exp(Q * (log(t) - mu) / sigma) / Q^2, 1 / Q^2, lower.tail = Q < 0, log.p = TRUE)
}""",
        """{
  u <- exp(Q * (log(t) - mu) / sigma) / Q^2
  dgamma(u, 1 / Q^2, log = TRUE) + log(u * abs(Q) / (sigma * t))
}""",
    ),
}


def _obstacle(cohort: Cohort, family: str) -> str | None:
    """Why survreg cannot make this fit, if it cannot."""
    if family not in _FROM_SURVREG:
        return "does not have this family"
    if (bounds := cohort.intervals) is not None:
        at_zero = bounds.upper == 0
    elif cohort.data.entry is not None:
        return "refuses delayed entry"
    else:
        at_zero = cohort.data.event & (cohort.data.time == 0)
    return "refuses an event at time 0" if family == "exponential" and at_zero.any() else None


def _start(code: int, fit: se.ParametricFit) -> str:
    # Parameters are searched as multiples of their start, which therefore cannot be 0.
    values = ", ".join(f"{name} = {value or 0.01:.2g}" for name, value in fit.parameters.items())
    return f'"{code}" = c({values})'


def r_fit(
    cohort: Cohort, family: str, fits: Mapping[int, se.ParametricFit], shared: Mapping[str, str]
) -> str:
    exact = cohort.intervals is None
    if (reason := _obstacle(cohort, family)) is None:
        # Censoring at 0 adds nothing to the likelihood, and survreg refuses it.
        informative = "time > 0" if exact else "lower > 0 | event"
        rows = f"subset(patients(g), {informative})"
        return fill(_SURVREG, **shared, rows=rows, family=family, parameters=_FROM_SURVREG[family])
    late = exact and cohort.data.entry is not None
    entry = ", -at(log_S, p$entry, x)" if late else ""
    return fill(
        _LIKELIHOOD,
        **shared,
        reason=reason,
        arguments=", ".join(next(iter(fits.values())).parameters),
        log_survival=_LAWS[family][0],
        log_density=_LAWS[family][1],
        starts=",\n               ".join(_start(code, fit) for code, fit in fits.items()),
        terms=fill(_EXACT_TERMS, entry=entry) if exact else _BOUND_TERMS,
    )
