# Separate fits of Tables 24, 34, 71 and 121 from a build's XPT files, with nlme and emmeans.
#   Rscript models.R OUT/adam FOLDER
# Writes the simulated values that the fits read (models-data.csv) and R's results (models-r.json).
suppressMessages({library(nlme); library(emmeans); library(jsonlite)})
given <- commandArgs(TRUE)
read <- function(name) foreign::read.xport(file.path(given[1], paste0(name, ".xpt")))
adtlfb <- subset(read("adtlfb"), FASFL == "Y" & ANL01FL == "Y")
adqs <- subset(read("adqs"), FASFL == "Y" & ANL01FL == "Y")
adbl <- read("adbl")
kept <- c("USUBJID", "TRTP", "SITEID", "PARAMCD", "AVISITN", "BASE", "AVAL")
phdd <- subset(adtlfb, PARAMCD == "PHDD" & AVISITN %in% 3:12, kept)
mood <- subset(adqs, PARAMCD == "POMSDEP" & AVISITN %in% 6:13, kept)
who <- subset(adtlfb, PARAMCD == "WHO1" & AVISIT == "Weeks 3-12", kept)
long <- merge(rbind(phdd, mood, who), adbl[c("USUBJID", "STAIGR1")])
wide <- reshape(long[order(long$AVISITN), ], direction = "wide", idvar = c("USUBJID", "PARAMCD"),
                timevar = "AVISITN", v.names = "AVAL")
write.csv(wide, file.path(given[2], "models-data.csv"), row.names = FALSE, na = "", quote = FALSE)

coded <- function(d) transform(d, TRTP = factor(TRTP, c("Placebo", "Oxytocin")), SITEID = factor(SITEID),
                               WEEK = factor(AVISITN), TIME = as.integer(factor(AVISITN)))
fit <- function(model, d, structure) {
  # An autoregression of the highest order is any Toeplitz correlation.
  within <- switch(structure, ar1 = corAR1(form = ~ TIME | USUBJID), cs = corCompSymm(form = ~ 1 | USUBJID),
                   toep = corARMA(form = ~ TIME | USUBJID, p = max(d$TIME) - 1))
  do.call(gls, list(model, d, correlation = within, na.action = na.omit, control = glsControl(apVar = FALSE)))
}
aicc <- function(m) {
  k <- attr(logLik(m), "df") - m$dims$p
  n <- m$dims$N - m$dims$p
  -2 * as.numeric(logLik(m)) + 2 * k * n / (n - k - 1)
}
# `between` counts the coefficients that do not change within a subject.
compared <- function(m, d, between, by = NULL) {
  df <- length(unique(d$USUBJID)) - between
  means <- emmeans(m, "TRTP", by = by, data = d, mode = "df.error", df = df)
  pair <- as.data.frame(contrast(means, "trt.vs.ctrl", adjust = "none"))
  list(lsmean = summary(means)$emmean, lsmean_se = summary(means)$SE, diff = pair$estimate,
       diff_se = pair$SE, p = 2 * pt(-abs(pair$t.ratio), df), cohens_d = pair$estimate / m$sigma)
}
full <- AVAL ~ TRTP * WEEK + SITEID + BASE

phdd <- coded(phdd)
primary <- compared(fit(full, phdd, "toep"), phdd, 6)
primary$aicc <- sapply(c("ar1", "cs", "toep"), function(s) aicc(fit(AVAL ~ TRTP, phdd, s)), USE.NAMES = FALSE)

mood <- na.omit(coded(mood))
logged <- transform(mood, AVAL = log(AVAL + 1))
transformed <- compared(fit(full, mood, "toep"), mood, 6)
transformed[c("p", "cohens_d")] <- compared(fit(full, logged, "toep"), logged, 6)[c("p", "cohens_d")]

anxious <- subset(merge(phdd, adbl[c("USUBJID", "STAIGR1")]), STAIGR1 != "")
anxious <- anxious[order(anxious$USUBJID, anxious$TIME), ]
moderator <- compared(fit(update(full, . ~ . + TRTP * STAIGR1), anxious, "toep"), anxious, 8, "STAIGR1")

who <- transform(coded(who), SITEID = relevel(SITEID, "04"))
logit <- glm(AVAL ~ TRTP + SITEID, binomial, who, control = glm.control(1e-14))
rows <- unname(coef(summary(logit)))
adjusted <- summary(emmeans(logit, "TRTP", type = "response"))
responder <- list(coefficient = rows[, 1], coefficient_se = rows[, 2], p = rows[2, 4], odds_ratio = exp(rows[2, 1]),
                  odds_ratio_lower = exp(confint.default(logit)[2, 1]),
                  risk_percent = 100 * adjusted$prob, risk_percent_se = 100 * adjusted$SE)

write_json(list("t-24" = primary, "t-71" = transformed, "t-121" = moderator, "t-34" = responder),
           file.path(given[2], "models-r.json"), digits = 8, pretty = TRUE)
