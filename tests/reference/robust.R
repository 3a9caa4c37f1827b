# R's answers with subjects, case weights, clusters and terms. From the repository root:
#   Rscript tests/reference/robust.R
library(survival)

cox <- function(formula, d, ...) {
  fit <- eval(substitute(coxph(formula, d, ..., model = TRUE, eps = 1e-13, toler.chol = 1e-14,
                               iter.max = 100)), parent.frame())
  list(coef = I(unname(coef(fit))), covariance = I(c(fit$var)), log_likelihood = fit$loglik,
       wald = c(fit$wald.test), score = c(if (is.null(fit$rscore)) fit$score else fit$rscore),
       martingale = unname(residuals(fit)))
}

# Seeds 0 to 7 cover each mix of tied times, repeated events and case weights.
random_study <- function(seed, n = 30) {
  set.seed(seed)
  has <- function(bit) bitwAnd(seed, bit) > 0
  id <- rep(seq_len(n), sample(3, n, TRUE))
  rows <- length(id)
  step <- if (has(1)) 3 else 3000
  length <- ceiling(rexp(rows) * step)
  gap <- rbinom(rows, 1, 0.2) * ceiling(runif(rows) * step)
  time <- ave(length + gap, id, FUN = cumsum)
  last <- !duplicated(id, fromLast = TRUE)
  d <- data.frame(subject = id, entry = time - length, time = time,
                  event = rbinom(rows, 1, 0.7) * (last | has(2)),
                  case_weight = if (has(4)) round(rlnorm(rows), 2) else 1,
                  x = round(rnorm(rows), 1), arm = sample(c("a", "b"), rows, TRUE),
                  layer = id %% 2, centre = id %% 7)
  robust <- has(2) || has(4)
  model <- Surv(entry, time, event) ~ x + arm + strata(layer)
  fits <- sapply(c("efron", "breslow"), simplify = FALSE, function(ties) list(
    subject = cox(model, d, ties = ties, weights = case_weight, id = subject, robust = robust),
    centre = cox(model, d, ties = ties, weights = case_weight, cluster = centre)))
  curve <- survfit(Surv(entry, time, event) ~ 1, d, weights = case_weight, id = subject,
                   robust = robust)
  at <- curve$n.event > 0
  error <- if (robust) curve$std.err else curve$std.err * curve$surv
  if (!has(4)) d$case_weight <- NULL
  list(input = as.list(d), cox = fits,
       curve = list(time = curve$time[at], estimate = curve$surv[at], std_error = error[at],
                    conf_low = curve$lower[at], conf_high = curve$upper[at]),
       hazard = list(estimate = curve$cumhaz[at], std_error = curve$std.chaz[at]))
}

natural <- function(x, knots) {
  splines::ns(x, knots = knots[-c(1, length(knots))], Boundary.knots = range(knots))
}

lung_study <- function() {
  d <- read.csv("datasets/lung.csv")
  d$w <- d$age / 50
  y <- Surv(d$days, d$status == "Died")
  at <- function(...) quantile(d$age, c(...), names = FALSE)
  knots <- list(`3` = at(0.1, 0.5, 0.9), `4` = at(0.05, 0.35, 0.65, 0.95),
                `5` = at(0.05, 0.275, 0.5, 0.725, 0.95), `7` = at(seq(0.025, 0.975, length = 7)))
  summarise <- function(formula) {
    fit <- coxph(formula, d, eps = 1e-13, toler.chol = 1e-14)
    new <- summary(survfit(fit, data.frame(age = 81, sex = "Male")), times = c(200, 400))
    list(log_likelihood = fit$loglik[2], coef = unname(coef(fit)),
         std_error = unname(sqrt(diag(fit$var))), survival = new$surv, error = new$std.err,
         proportional = unname(cox.zph(fit)$table[, "chisq"]))
  }
  curve <- summary(survfit(y ~ 1, d, weights = w, robust = TRUE, conf.type = "log-log"),
                   times = c(100, 365, 700))
  weighted <- coxph(y ~ sex + age, d, weights = w, robust = TRUE)
  agreement <- concordance(weighted)
  centres <- coxph(y ~ sex + age, d, cluster = age %/% 2)
  list(knots = knots,
       splines = lapply(knots, function(k) summarise(y ~ sex + natural(age, k))),
       interaction = summarise(y ~ sex * age),
       curved_interaction = summarise(y ~ sex * natural(age, knots$`3`)),
       curve = list(estimate = curve$surv, std_error = curve$std.err, conf_low = curve$lower,
                    conf_high = curve$upper),
       weighted = list(coef = unname(coef(weighted)), covariance = c(weighted$var),
                       concordance = c(agreement$concordance, sqrt(agreement$var))),
       clustered = list(concordance_error = sqrt(concordance(centres)$var),
                        error = summary(survfit(centres, data.frame(age = 81, sex = "Male")),
                                        times = c(200, 400))$std.err))
}

studies <- c(list(lung = lung_study()), setNames(lapply(0:7, random_study), paste0("random_", 0:7)))
lines <- vapply(studies, function(study) {
  as.character(jsonlite::toJSON(study, digits = I(12), auto_unbox = TRUE, na = "null"))
}, "")
writeLines(c("{", paste0('"', names(lines), '": ', lines, c(rep(",", length(lines) - 1), "")), "}"),
           "tests/reference/robust.json")
