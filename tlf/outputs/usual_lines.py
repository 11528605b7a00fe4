"""The lines that show each kind of analysis unless the study gives its own.

In a label, 95% stands for the level of the analysis's limits.
"""

from tlf.layout.formats import Template

Lines = dict[str, Template]


def _limits(statistic: str) -> str:
    return f"({{{statistic}_lower}}, {{{statistic}_upper}})"


def _interval(label: str, statistic: str) -> Lines:
    return {f"{label} (95% CI)": f"{{{statistic}}} {_limits(statistic)}"}


_N, _P, _SHARE = {"n": "{n}"}, {"p-value": "{p}"}, "{count} ({percent}%)"
_EVENTS = _N | {"Subjects with the event": _SHARE}
_ODDS = _interval("Odds ratio", "odds_ratio")
_RISKS = _EVENTS | _interval("Risk difference", "risk_difference")

SUMMARY = _N | {"Mean (SD)": "{mean} ({sd})", "Median": "{median}", "Min, Max": "{min}, {max}"}
SCALE = {"Scale": "{scale_min}, {scale_max}"}
SUBJECTS = {"n (%)": _SHARE}
RATES = {"Events (rate)": "{events} ({rate:2})"}
COUNTS = _N | SUBJECTS
MEANS = {
    "LS mean (SE)": "{lsmean} ({lsmean_se})",
    "Difference (SE)": "{diff} ({diff_se})",
    "95% CI": _limits("diff"),
    **_P,
}
ORDINAL_GEE = _N | _interval("Odds ratio of a lower value", "odds_ratio") | _P
REGRESSION = {
    "Coefficient (SE)": "{coefficient} ({coefficient_se})",
    "95% CI": _limits("coefficient"),
    **_P,
    **_N,
    "R-square": "{r_square}",
}
RESIDUALS = {
    **_N,
    "Skewness": "{skewness}",
    "Excess kurtosis": "{kurtosis}",
    "Shapiro-Wilk p-value": "{normality_p}",
    "Brown-Forsythe p-value": "{variance_p}",
    "Studentized residuals beyond 3": "{outliers}",
    **_interval("Hodges-Lehmann shift", "location_shift"),
    "Wilcoxon p-value": "{p}",
}
PAIRED_T = {"Pairs": "{n}"} | _interval("Mean difference", "diff") | _P
MCNEMAR = {"Pairs": "{pairs} ({pairs_percent}%)", "Exact p-value": "{exact_p}"}
LOGISTIC = _EVENTS | _ODDS | _interval("Unadjusted odds ratio", "crude_odds_ratio") | _P
GLMM = _RISKS | _ODDS | _P
GLMM_OVERALL = _N | _ODDS | _P
RISK_DIFFERENCE = _RISKS | _P
NOT_FITTED = {"Model not fitted; subjects with a record": "{subjects:0}"}
CORRELATIONS = {"r (n)": "{correlation:2} ({n})"}
LOESS = _N | {"Smoothing": "{smooth:2}"}
POWER = {
    "Subjects per arm after the planned attrition": "{evaluable:0}",
    "Power with that number": "{power}",
    "Subjects per arm needed for the stated power": "{evaluable_needed:0}",
    "To enrol per arm, allowing for attrition": "{enrolled_needed:0}",
    "Subjects analysed": "{n}",
    "Power with those numbers, for the planned effect": "{achieved_power}",
}
KAPLAN_MEIER = {
    "Subjects with an event": "{events} ({percent}%)",
    "Censored": "{censored}",
    **_interval("Median", "median"),
    "Log-rank p-value": "{p}",
}
COX = {
    **_N,
    "Events": "{events}",
    **_interval("Hazard ratio", "hazard_ratio"),
    **_P,
    "Hazard ratio with time-dependent terms": "{remedied_ratio} " + _limits("remedied_ratio"),
}
COUNT_MODEL = _N | _interval("Adjusted rate", "rate") | _interval("Rate ratio", "rate_ratio") | _P
SUMS = {"Percent of expected": "{percent}"}
ACCRUAL = {"Subjects": "{cumulative}"}
