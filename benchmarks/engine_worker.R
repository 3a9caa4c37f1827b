# Time R's survival package on one job, as engine_worker.py does for Python. Arguments: JOB FOLDER.
# The exported fitting routines skip the formula machinery, the residuals and the concordance.
library(survival)
arguments <- commandArgs(trailingOnly = TRUE)
cat("version", packageDescription("survival")$Version, "on R", format(getRversion()), "\n")

column <- function(name) {
  path <- file.path(arguments[2], name)
  readBin(path, "double", file.size(path) / 8)
}
time <- column("time")
event <- column("event")
group <- as.integer(column("group"))
x <- matrix(column("covariates"), nrow = length(time), byrow = TRUE)

job <- switch(arguments[1],
  km = function(time, event, group, x) {
    survfitKM(as.factor(group), Surv(time, event), conf.type = "log-log")
  },
  logrank = function(time, event, group, x) {
    list(statistic = survdiff(Surv(time, event) ~ group)$chisq)
  },
  weibull = function(time, event, group, x) {
    fit <- survreg.fit(matrix(1, length(time)), cbind(log(time), event), NULL, NULL, NULL,
                       survreg.control(), survreg.distributions$extreme)
    list(shape = exp(-fit$coefficients[2]), scale = exp(fit$coefficients[1]))
  },
  cox = function(time, event, group, x) {
    fit <- coxph.fit(x, Surv(time, event), NULL, NULL, NULL, coxph.control(), NULL, "efron", NULL,
                     resid = FALSE)
    list(coef = fit$coefficients, std_error = sqrt(diag(fit$var)))
  }
)

few <- seq_len(min(500, length(time)))
invisible(job(time[few], event[few], group[few], x[few, ]))
by_processor <- nzchar(Sys.getenv("BENCHMARK_PROCESSOR_TIME"))
clock <- function() if (by_processor) sum(proc.time()[1:2]) else as.numeric(Sys.time())
seconds <- c()
while (length(seconds) < 7 && sum(seconds) < 2) {
  start <- clock()
  answer <- job(time, event, group, x)
  seconds <- c(seconds, clock() - start)
}

if (arguments[1] == "km") {
  curves <- split(seq_along(answer$time), rep(seq_along(answer$strata), answer$strata))
  rows <- unlist(lapply(curves, function(own) {
    own[findInterval(seq(100, 3000, 100), answer$time[own])]
  }))
  answer <- list(estimate = answer$surv[rows], conf_low = answer$lower[rows],
                 conf_high = answer$upper[rows])
}
for (name in names(answer)) cat(name, sub("NA", "nan", sprintf("%.17g", answer[[name]])), "\n")
cat("seconds", min(seconds), "\n")
