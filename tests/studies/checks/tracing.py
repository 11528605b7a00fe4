"""Checks of any build's trace. Values are worked again from the XPT records that it names."""

import csv
import math
import random
import re
from collections import Counter, defaultdict
from functools import cache, lru_cache
from html import unescape
from itertools import chain, takewhile
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pandas as pd
import pyreadstat
from scipy import stats

from adamkit.trace.reading import Trace

CELLS_OF_A_KIND = 2
_NUMBER = re.compile(r"[<>]?(?:(?<!\d)-)?\d+(?:\.\d+)?")
_COUNTS = {
    *("N", "n", "count", "missing", "events", "censored", "at_risk", "cumulative", "subjects"),
    *("pairs", "n_subjects", "n_below", "n_above", "curve_censored"),
}
_SHARES = {"percent", "cumulative_percent", "pairs_percent"}
_OF_VALUES = {
    "mean": np.mean,
    "sd": lambda x: np.std(x, ddof=1),
    "se": stats.sem,
    "median": np.median,
    "min": np.min,
    "max": np.max,
    "sum": np.sum,
    "q1": lambda x: np.quantile(x, 0.25, method="averaged_inverted_cdf"),
    "q3": lambda x: np.quantile(x, 0.75, method="averaged_inverted_cdf"),
}
_OF_SAMPLES = {
    "One-way analysis of variance": stats.f_oneway,
    "Kruskal-Wallis test": stats.kruskal,
    "Two-sample t-test with pooled variance": stats.ttest_ind,
    "Wilcoxon rank-sum test": lambda *x: stats.mannwhitneyu(*x, method="asymptotic"),
}


class Recomputer:
    """Shares no code with the analyses, and reads the datasets with pyreadstat."""

    def __init__(self, out):
        self.out = out
        with (out / "results" / "results.csv").open(encoding="utf-8", newline="") as file:
            self.results = {row["result"]: row for row in csv.DictReader(file)}
        self.treatments = {r["analysis"]: r["treatment"] for r in self.results.values() if r["arm"]}
        self.pooled = [r for r in self.results.values() if r["statistic"] == "pooled"]
        self.dataset = cache(self._read)
        self._taken = lru_cache(8)(lambda name, rows: self.dataset(name).iloc[list(rows)])

    def _read(self, name):
        data = pyreadstat.read_xport(str(self.out / "adam" / f"{name.lower()}.xpt"))[0]
        data = data.mask(data == "")
        if name == "ADSL":
            return data
        adsl = self.dataset("ADSL").set_index("USUBJID")
        return data.join(adsl[adsl.columns.difference(data.columns)], on="USUBJID").copy()

    def records(self, part):
        """The statistics of one cell mostly share their records."""
        return self._taken(part.dataset, tuple(part.rows))

    def size(self, part):
        subjects = self.dataset(part.dataset)["USUBJID"].iloc[part.rows]
        return subjects.nunique() if part.by_subject else len(subjects)

    def value(self, statistic):
        """None for a statistic that this module has no second method for."""
        name, method, parts = statistic.name, statistic.method, statistic.parts
        result = self.results[statistic.id]
        if not parts or not math.isfinite(statistic.value) or parts[-1].role == "Wholly imputed":
            return None
        if parts[0].note.startswith("The sum of"):
            sums = [self.records(part)[part.note[11:-1]].sum() for part in parts]
            return 100 * np.mean(np.divide(sums[::2], sums[1::2])) if name == "percent" else sums[0]
        if name in _COUNTS:
            return self.size(parts[0])
        if name in _SHARES:
            assert (parts[0].role, parts[-1].role) == ("Numerator", "Denominator")
            return 100 * self.size(parts[0]) / self.size(parts[-1])
        stated = re.match(r"(?:Records|Subjects) per (\S+) of (\w+)", method)
        if name in ("rate", "incidence") and stated:
            return float(stated[1]) * self.size(parts[0]) / self.records(parts[1])[stated[2]].sum()
        data, of = self.records(parts[0]), result["variable"]
        if not {of, *parts[0].variables} <= set(data):
            return None  # a variable lent by a third dataset
        if name in _OF_VALUES and method.startswith("Descriptive"):
            return _OF_VALUES[name](data[of].to_numpy())
        if name == "value":
            return min(data[of], key=lambda value: abs(value - statistic.value))
        if name == "correlation":
            means = data.groupby("USUBJID")[[of, result["level"]]].mean(numeric_only=True)
            means = means.round(9)
            return means.corr(method.split()[0].lower()).iloc[0, 1] if means.shape[1] > 1 else None
        if name == "p" and method.startswith("Linear regression"):
            return _coefficient_p(method, data, result["level"].partition("=")[0])
        if (arm := self.treatments.get(result["analysis"])) not in data:
            return None
        if name in ("p", "fisher_p"):
            return self._test(method, parts, data, of, arm)
        for pooled in self.pooled:
            if all(pooled[key] == result[key] for key in ("analysis", "group")):
                variable, _, level = pooled["level"].partition(" = ")
                data = data.replace({variable: {level.strip("'"): "Pooled"}})
        return _modelled(name, method, data, arm, result)

    def _test(self, method, parts, data, of, arm):
        if test := _OF_SAMPLES.get(method.partition(",")[0]):
            # Rounded, as values that differ only by floating-point noise tie.
            return test(*(own[of].round(9).to_numpy() for _, own in data.groupby(arm))).pvalue
        if method not in ("Pearson's chi-square test", "Fisher's exact test, two-sided"):
            return None
        if len(parts) == 2:
            # ADSL has its own name for the arm, which the selection shows first.
            arms = (arm if arm in self.records(p) else p.variables[0] for p in parts)
            hit, whole = (
                self.records(p).groupby(a)["USUBJID"].nunique()
                for p, a in zip(parts, arms, strict=True)
            )
            hit = hit.reindex(whole.index, fill_value=0)
            table = np.column_stack([hit, whole - hit])
        else:
            table = pd.crosstab(data[arm], data[of]).to_numpy()
        if method.startswith("Pearson"):
            return stats.chi2_contingency(table, correction=False).pvalue
        return stats.fisher_exact(table).pvalue if table.shape == (2, 2) else None


def _coefficient_p(method, data, term):
    """Of a term with one coefficient, as its test does not depend on the reference level."""
    import statsmodels.formula.api as models

    formula = method.removeprefix("Linear regression ")
    data = data.astype({n: object for n in data if data[n].dtype.kind not in "fM"})
    tests = models.ols(formula, data, missing="raise").fit().pvalues
    own = [name for name in tests.index if name.partition("[")[0] == term != "Intercept"]
    return tests[own[0]] if len(own) == 1 and "*" not in formula else None


def _modelled(name, method, data, arm, result):
    """Models of main effects, by statsmodels. It stops at a missing value."""
    import statsmodels.formula.api as models

    kinds = (
        r"(Least-squares model|Logistic regression|Cox model|Repeated-measures model|Mixed model)"
    )
    if not (stated := re.match(kinds + r" (\w+ ~ .*?)(?:[,;]| \(| with |$)", method)):
        return None
    kind, formula = stated.groups()
    if scale := re.search(r", on (sqrt|ln|-1/)\(y(?: \+ (\S+))?\)", method):
        if name != "effect_p":
            return None
        function = {"sqrt": np.sqrt, "ln": np.log, "-1/": lambda y: -1 / y}[scale[1]]
        of = result["variable"]
        data = data.assign(**{of: function(data[of] + float(scale[2] or 0))})
    if kind in ("Repeated-measures model", "Mixed model"):
        return _mixed(name, method, formula, data, arm, result)
    effect, _, level = result["level"].partition(" and ")
    # Of a model with interactions, only their own tests do not depend on how classes are coded.
    is_plain = not re.search("[*:]", formula)
    is_test = name == "effect_p" and effect != "Intercept"
    is_test &= not level or (effect == arm and data[arm].nunique() == 2)
    is_test &= is_plain or "*" in effect
    is_estimate = name in ("diff", "odds_ratio", "hazard_ratio") and is_plain
    if not (is_test or is_estimate) or ":" in formula:
        return None  # statsmodels does not read X:X as a square
    arms = sorted(set(data[arm]), key=lambda each: (each != result["reference"], each))
    data = data.astype({n: object for n in data if data[n].dtype.kind not in "fM"})
    data[arm] = pd.Categorical(data[arm], arms)
    if kind == "Least-squares model":
        fit = models.ols(formula, data, missing="raise").fit()
    elif kind == "Logistic regression":
        data[result["variable"]] = data[result["variable"]].isin([1, "Y"]).astype(float)
        fit = models.logit(formula, data, missing="raise").fit(disp=0)
    else:
        ties = "efron" if "Efron" in method else "breslow"
        fit = models.phreg(formula, data, status=(data["CNSR"] == 0).to_numpy(), ties=ties).fit()
    terms, estimates = fit.model.exog_names, np.asarray(fit.params)
    if is_estimate:
        estimate = estimates[terms.index(f"{arm}[T.{result['arm']}]")]
        return estimate if name == "diff" else math.exp(estimate)
    named = [set(re.sub(r"\[.*?\]|C\(|\)", "", term).split(":")) for term in terms]
    own = [n for n, names in enumerate(named) if names == set(effect.split("*"))]
    spread = np.asarray(fit.cov_params())[np.ix_(own, own)]
    wald = estimates[own] @ np.linalg.solve(spread, estimates[own])
    if kind == "Least-squares model":
        return stats.f.sf(wald / len(own), len(own), fit.df_resid)
    return stats.chi2.sf(wald, len(own))


def _mixed(name, method, formula, data, arm, result):
    """The fit is checked against SAS elsewhere. Here only its records are in question."""
    from analysis import mmrm

    options = re.search(r"\(REML, (?:covariance (\w+), )?df ([\w-]+)\)", method)
    if name not in ("diff", "effect_p") or (name == "diff" and " and " in result["group"]):
        return None
    visit = "AVISITN" if "AVISITN" in formula or "AVISIT" not in formula else "AVISIT"
    if not options[1]:
        fit = mmrm(data, formula, random="USUBJID", df=options[2])
    elif visit in data and "AVISITN" in data:
        if visit == "AVISIT":
            order = data.sort_values("AVISITN")[visit].unique()
            data = data.assign(AVISIT=pd.Categorical(data[visit], order, ordered=True))
        fit = mmrm(
            data, formula, subject="USUBJID", visit=visit, covariance=options[1], df=options[2]
        )
    else:
        return None
    if name == "effect_p":
        return fit.type3().set_index("effect")["p"][result["level"]]
    by, _, level = result["group"].partition(" = ")
    by = by if by and by in formula else None
    table = fit.differences(arm, reference=result["reference"], by=by)
    table = table[table["level"] == result["arm"]]

    def at(text):
        rows = table[by].astype(str).str.removesuffix(".0") == text.strip("'").removesuffix(".0")
        return table["estimate"][rows].item()

    if start := method.partition("; change from ")[2]:
        return at(level) - at(start)
    return at(level) if by else table["estimate"].item()


def prints(text, value):
    """Whether some number in the text is this value, rounded."""
    for token in _NUMBER.findall(text.replace("−", "-")):
        number, decimals = float(token.lstrip("<>")), len(token.partition(".")[2])
        close = abs(value - number) <= 0.5 * 10**-decimals * (1 + 1e-6)
        if {"<": value < number, ">": value > number}.get(token[0], close):
            return True
    return False


def _sample(output):
    """From each output, some cells for each analysis and combination of statistics."""
    names = [(row[0].rpartition(".")[0], row[1]) for row in output.content["statistics"]]
    kinds = defaultdict(list)
    for cell in output.cells():
        if cell.statistics:
            kinds[tuple(names[n] for n in cell.statistics)].append((cell.text, cell.statistics))
    for item in output.content["body"]:
        for number in item.get("statistics", ()):
            kinds[(names[number],)].append((None, [number]))
    draw = random.Random(1)
    by_names = defaultdict(list)
    for kind, cells in kinds.items():
        by_names[tuple(name for _, name in kind)].append(draw.choice(cells))
        by_names[tuple(name for _, name in kind)] += draw.sample(cells, min(len(cells), 2))
    return [
        c
        for cells in by_names.values()
        for c in draw.sample(cells, min(len(cells), CELLS_OF_A_KIND))
    ]


def recomputed(out, mixed_models=2):
    """By output, how many statistics of each name were worked again and found in their cells."""
    trace, again = Trace(out), Recomputer(out)
    done, wrong = {}, []
    for name in trace.outputs:
        output = trace.output(name)
        done[name] = Counter()
        listed = [c for c in output.cells() if c.listed and len(c.listed.rows)]
        listed = [c for c in listed if c.listed.variables in (["USUBJID"], ["SUBJID"])]
        for cell in random.Random(1).sample(listed, min(len(listed), CELLS_OF_A_KIND)):
            assert set(again.records(cell.listed)[cell.listed.variables[0]]) == set(
                cell.text.split("\n")
            )
            done[name]["subject"] += 1
        # If no sampled cell has a second method, the others are tried until one does.
        others = ((cell.text, cell.statistics) for cell in output.cells() if cell.statistics)
        further = takewhile(lambda _, count=done[name]: not count, others)
        for text, numbers in chain(_sample(output), further):
            for statistic in map(output.statistic, numbers):
                is_costly = "(REML" in statistic.method and statistic.name in ("diff", "effect_p")
                if is_costly and mixed_models <= 0 and done[name]:
                    continue
                if (value := again.value(statistic)) is None:
                    continue
                mixed_models -= is_costly
                done[name][statistic.name] += 1
                same = math.isclose(value, statistic.value, rel_tol=1e-5, abs_tol=1e-8)
                if not same or (text and not prints(text, value)):
                    wrong.append((statistic.id, statistic.name, value, statistic.value, text))
    assert not wrong, wrong[:10]
    return done


def check_cells_follow_from_the_records_named(out: Path):
    tables = [each for name, each in recomputed(out).items() if name.startswith("t-")]
    # A few tables hold only statistics for which this module has no second method.
    assert sum(map(bool, tables)) >= 0.8 * len(tables) > 0


def check_followback_summaries_follow_from_the_days_named(out: Path):
    trace = Trace(out)
    for table in (trace.table(name) for name, entry in trace.datasets.items() if entry["adam"]):
        label = table.variables.get("NDAYS", {}).get("label")
        if label != "Observed Days in Window" or "NUMER" not in table.variables:
            continue
        data = table.data
        for row in (
            data[data["NUMER"].notna()]
            .groupby("PARAMCD")
            .sample(5, replace=True, random_state=1)
            .index
        ):
            links = {link.role.partition(":")[0]: link for link in table.links(row)}
            days = data.loc[links["Numerator"].rows]
            assert links["Numerator"].exact
            assert (days["USUBJID"] == data["USUBJID"][row]).all()
            if "sum of" in links["Numerator"].role:
                assert math.isclose(days["AVAL"].sum(), data["NUMER"][row])
            elif "grams" not in links["Numerator"].role:
                assert len(days) == data["NUMER"][row]
            if "Denominator" in links:
                assert len(links["Denominator"].rows) == data["DENOM"][row]
            for day in days.index[days["AVAL"] > 0][:2]:
                assert sum(len(link.rows) for link in table.links(day) if link.exact)


def check_scores_lead_to_their_items(out: Path):
    trace = Trace(out)
    for table in (trace.table(name) for name, entry in trace.datasets.items() if entry["adam"]):
        if "NITEMS" not in table.variables:
            continue
        scores = table.data[table.data["NITEMS"].notna()]
        for row in scores.groupby("PARAMCD").sample(2, replace=True, random_state=1).index:
            (link,) = (each for each in table.links(row) if each.role.startswith("The items"))
            source = trace.table(link.dataset)
            assert {source.value("USUBJID", n) for n in link.rows} == {scores["USUBJID"][row]}
            assert len(link.rows) >= scores["NITEMS"][row]


def check_index_links_every_file(out: Path):
    page = (out / "index.html").read_text(encoding="utf-8")
    links = {unquote(unescape(each)) for each in re.findall(r'<a href="([^"#]+)"', page)}
    assert all((out / link).is_file() for link in links)
    made = [p for folder in ("adam", "tlf", "results") for p in (out / folder).glob("*")]
    assert {p.relative_to(out).as_posix() for p in made if p.suffix != ".xsl"} <= links
    assert "hold subject-level data" in page
    assert ("SIMULATED DATA" in page) == Trace(out).contents["simulated"]
