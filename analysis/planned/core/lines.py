"""Parts of default lines that several analyses share. In a label, 95% is the level of limits."""


def limits(statistic: str) -> str:
    return f"({{{statistic}_lower}}, {{{statistic}_upper}})"


def interval(label: str, statistic: str) -> dict[str, str]:
    return {f"{label} (95% CI)": f"{{{statistic}}} {limits(statistic)}"}


N = {"n": "{n}"}
P_VALUE = {"p-value": "{p}"}
SHARE = "{count} ({percent}%)"
WITH_EVENT = N | {"Subjects with the event": SHARE}
ODDS_RATIO = interval("Odds ratio", "odds_ratio")
RISKS = WITH_EVENT | interval("Risk difference", "risk_difference")
