# Refit X:BOT's Cox models, success rates and two secondary models from the XPT files of a build.
#   adamkit build xbot --out OUT && Rscript benchmarks/crosschecks/xbot.R OUT
# It takes a build of xbot-public too.
suppressMessages({library(haven); library(survival); library(MASS); library(nlme)})
out <- commandArgs(TRUE)[1]
xpt <- function(name) as.data.frame(zap_label(read_xpt(file.path(out, "adam", paste0(name, ".xpt")))))
ours <- read.csv(file.path(out, "results", "results.csv"))
adsl <- xpt("adsl")
full <- "TIMING" %in% names(adsl)
adsl <- adsl[intersect(c("USUBJID", "TIMING", "SEVERITY"), names(adsl))]
with_adsl <- function(name) transform(merge(xpt(name), data.frame(adsl, one = 1)), ntx = 1 * (TRTP == "XR-NTX"))
adtte <- with_adsl("adtte")
adjusted <- if (full) "SITEID + SEVERITY" else "SITEID"
worst <- 0

compare <- function(analysis, statistic, value, group = "", level = "") {
  found <- ours[ours$analysis == analysis & ours$statistic == statistic & ours$group == group &
                ours$level == level & ours$arm %in% c("", "XR-NTX"), ]
  stopifnot(nrow(found) == 1)
  worst <<- max(worst, abs(found$value / value - 1))
  cat(sprintf("%-8s %-21s %-30s adamkit %11.7g  R %11.7g\n", analysis, statistic, paste(group, level), found$value, value))
}
ratio <- function(analysis, name, fit, weights, ...) {
  b <- sum(coef(fit)[names(weights)] * weights)
  se <- sqrt(drop(weights %*% vcov(fit)[names(weights), names(weights)] %*% weights))
  for (end in 1:3) compare(analysis, paste0(name, c("", "_lower", "_upper")[end]), exp(b + c(0, -1, 1)[end] * qnorm(0.975) * se), ...)
}

cox_table <- function(analysis, d) {
  fit_of <- function(terms) coxph(as.formula(paste("Surv(AVAL, CNSR == 0) ~", terms)), d, ties = "breslow",
                                  tt = function(x, t, ...) x * log(t), control = coxph.control(eps = 1e-11), model = !grepl("tt", terms))
  terms <- paste("ntx +", adjusted, if (full) "+ TIMING")
  groups <- list(c(ntx = 1)); names(groups) <- ""
  if (full) {
    p <- summary(fit_of(paste(terms, "+ ntx:TIMING")))$coefficients["ntx:TIMINGLate", 5]
    compare(analysis, "effect_p", p, level = "TRT01P*TIMING")
    if (p < 0.10) {
      terms <- paste(terms, "+ ntx:TIMING")
      groups <- list("TIMING = 'Early'" = c(ntx = 1), "TIMING = 'Late'" = c(ntx = 1, "ntx:TIMINGLate" = 1))
    }
  }
  fit <- fit_of(terms)
  for (i in seq_along(groups)) ratio(analysis, "hazard_ratio", fit, groups[[i]], group = names(groups)[i])
  constancy <- cox.zph(fit, transform = "log")$table
  compare(analysis, "ph_chisq", constancy["ntx", "chisq"], level = "TRT01P")
  compare(analysis, "ph_chisq", constancy["SITEID", "chisq"], level = "SITEID")
  failed <- setdiff(rownames(constancy)[constancy[, "p"] < 0.05], c("GLOBAL", "ntx:TIMING"))
  if (identical(failed, "ntx")) {
    fit <- fit_of(paste(terms, "+ tt(ntx)"))
    for (i in seq_along(groups))
      ratio(analysis, "remedied_ratio", fit, c(groups[[i]], "tt(ntx)" = log(84)), group = names(groups)[i], level = "AVAL = 84")
  }
}
relapse <- adtte[adtte$PARAMCD == "RELAPSE", ]
cox_table("t-s2.1", relapse)
cox_table("t-s3.1", relapse[relapse$INDUCTFL == "Y", ])
cox_table("t-s4.1", adtte[adtte$PARAMCD == "RELAPSEC", ])

success <- summary(survfit(Surv(AVAL, CNSR == 0) ~ ntx, relapse, conf.type = "log-log"), times = 167)
compare("t-s6.1", "survival_lower", success$lower[2], level = "AVAL = 167")
compare("t-s6.1", "survival_difference", diff(success$surv), level = "AVAL = 167")
compare("t-s6.1", "survival_difference_se", sqrt(sum(success$std.err^2)), level = "AVAL = 167")

# glm.nb's standard errors take the dispersion as known, so only the estimate is compared.
weeks <- glm.nb(as.formula(paste("ABSWEEKS ~ ntx + offset(log(ASSWEEKS)) +", adjusted)), with_adsl("adeff"),
                control = glm.control(1e-12, 100))
compare("t-s12.2", "rate_ratio", exp(coef(weeks)[["ntx"]]))
if (full) {
  craving <- subset(with_adsl("adqs"), PARAMCD == "VASOPI" & ANL01FL == "Y" & AVISITN > 0 & AVISITN <= 24 & !is.na(BASE))
  fit <- summary(lme(AVAL ~ ntx + factor(AVISITN) + BASE + SITEID + SEVERITY, craving, ~ 1 | USUBJID))$tTable
  compare("t-s14.1", "diff", fit["ntx", 1])
  compare("t-s14.1", "diff_se", fit["ntx", 2])
}
cat("Largest relative difference:", worst, "\n")
stopifnot(worst < 1e-5)
