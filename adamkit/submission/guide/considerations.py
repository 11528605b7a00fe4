"""What holds across the datasets: sets, treatments, visits, imputation and rulings."""

import re
from collections.abc import Iterator

from adam.errors import AdamkitError
from adam.metadata import Dataset, Variable
from adamkit.submission.guide.facts import Facts, names_by_key, output_list, rule_text, to_write
from analysis.planned.core.population import Cohort, Population
from analysis.planned.core.running import set_sizes
from tlf.word.prose import Content, Section, TextTable

_TREATMENT = re.compile(r"(ACT)?ARM|TRT(\d\d|SEQ)?[PA]")
_GIVEN = "As given. adamkit did not derive it."
_SELECTING = {
    "Analysis visits": re.compile("AVISIT"),
    "Baseline": re.compile("ABLFL"),
    "Records selected for analysis": re.compile(r"ANL\d\dFL"),
}


def considerations(facts: Facts) -> Section:
    subjects = to_write(
        "subjects whose data needed a rule of their own, such as those randomized twice or in "
        "error, given the wrong treatment, unblinded early, or moved between sites."
    )
    return Section(
        "Considerations for Several Datasets",
        [
            Section("Analysis Sets", list(_analysis_sets(facts))),
            Section("Core Variables", list(_core_variables(facts))),
            Section("Treatment Variables", list(_treatments(facts))),
            Section("Subjects Who Need Special Rules", [subjects]),
            Section("Visits, Baseline and Record Selection", list(_selection(facts))),
            Section("Imputation and Derived Records", list(_imputation(facts))),
            Section("Rulings on the Analysis Plan", list(_rulings(facts))),
        ],
    )


def _rule(variable: Variable) -> str:
    if variable.origin is None:
        return _GIVEN
    return rule_text(variable.method or f"Equal to {', '.join(variable.sources)}.")


def _analysis_sets(facts: Facts) -> Iterator[Content]:
    definition, adsl = facts.study.definition, facts.datasets["ADSL"]
    used = {output.set for output in (*definition.outputs, *facts.not_made)}
    rows: dict[tuple[str, str | None], tuple[str, ...]] = {}
    for name, each in definition.analysis_sets.items():
        rule = [each.condition or "All of ADSL."]
        if each.flag and each.flag in adsl.variables:
            rule.append(f"{each.flag}: {_rule(adsl.variables[each.flag])}")
        cohort = Cohort(set=name, total=True)
        try:
            found = Population.find(cohort, definition.arms, definition.analysis_sets, adsl)
            sizes = [
                f"{n.arm.label}: {n.value:,.0f}" for n in set_sizes(found, name).results if n.arm
            ]
        except AdamkitError as error:  # it made no output, or the build would have stopped
            if name not in used:
                continue
            sizes = [f"Not counted. {error.problems[0].cause}"]
        row = (each.label, "\n".join(rule), ", ".join(each.treatment), "\n".join(sizes))
        # The same subjects may be declared again, to be shown by site or by period.
        rows.setdefault((each.label, each.condition), row)
    yield (
        f"ADSL has {len(adsl.data):,} subjects. "
        + ("Each set is a condition on it." if rows else "The study declares no analysis set.")
        + " In a set with several grouping variables, a subject counts under the arm of each."
        * any(len(each.treatment) > 1 for each in definition.analysis_sets.values())
    )
    yield TextTable({"Set": 20, "Definition": 43, "By": 11, "Subjects": 26}, [*rows.values()])


def _core_variables(facts: Facts) -> Iterator[Content]:
    adsl, *others = facts.listed
    rows = []
    for name, variable in adsl.variables.items():
        having = [each.name for each in others if name in each.variables]
        lacking = [each.name for each in others if each.name not in having]
        if len(having) > len(lacking):
            where = f"All but {', '.join(lacking)}" if lacking else "All"
            rows.append((name, variable.label, where))
    yield (
        "These variables of ADSL are also in most of the other datasets. Any other is joined from "
        "ADSL by USUBJID."
        if rows
        else "ADSL is the only dataset."
    )
    yield TextTable({"Variable": 14, "Label": 40, "Datasets": 46}, rows)


def _matching(facts: Facts, names: re.Pattern[str]) -> list[tuple[str, str, str]]:
    """Variable, datasets and rule. Datasets with the same rule share a row."""
    rules = names_by_key(
        ((name, _rule(variable)), dataset.name)
        for dataset in facts.listed
        for name, variable in dataset.variables.items()
        if names.fullmatch(name)
    )
    return [(name, ", ".join(datasets), rule) for (name, rule), datasets in rules.items()]


def _treatments(facts: Facts) -> Iterator[Content]:
    yield TextTable({"Variable": 14, "Datasets": 36, "Rule": 50}, _matching(facts, _TREATMENT))
    adsl = facts.datasets["ADSL"].data
    for planned in (name for name in adsl if re.fullmatch(r"TRT\d\dP", name)):
        if (actual := f"{planned[:-1]}A") in adsl:
            both = adsl[[planned, actual]].dropna()
            differing = int((both[planned] != both[actual]).sum())
            verdict = f"differs from {planned} for {differing:,} of the"
            verdict = verdict if differing else f"equals {planned} for all"
            yield f"{actual} {verdict} {len(both):,} subjects who have both."


def _selection(facts: Facts) -> Iterator[Content]:
    tables: list[Content] = [
        TextTable({"Variable": 12, "Datasets": 14, "Rule": 74}, rows, caption)
        for caption, names in _SELECTING.items()
        if (rows := _matching(facts, names))
    ]
    yield from tables or ["No dataset has analysis visits, a baseline flag or an analysis flag."]


def _imputed_dates(dataset: Dataset) -> Iterator[tuple[str, str, str, int]]:
    for flag, variable in dataset.variables.items():
        if flag.endswith(("DTF", "TMF")):
            ends = ("DT", "DTM") if flag.endswith("DTF") else ("DTM", "TM")
            dates = (dataset.variables.get(flag[:-3] + end) for end in ends)
            date = next(filter(None, dates), variable)
            count = int(dataset.data[flag].notna().sum())
            yield dataset.name, f"{date.name}\n({flag})", _rule(date), count


def _derived_records(dataset: Dataset, facts: Facts) -> Iterator[tuple[str, str, str, int]]:
    if "DTYPE" not in dataset.variables:
        return
    counts = dataset.data["DTYPE"].value_counts()
    codelist = dataset.variables["DTYPE"].codelist
    told = [each for step in facts.steps(dataset.name) for each in step.derived_records]
    told.sort(key=lambda each: each.is_of_value)
    for kind in sorted({*counts.index, *(codelist.values if codelist else ())}, key=str):
        lines = [each.text for each in told if each.derivation_type == kind]
        rule = "\n".join(dict.fromkeys(lines)) or dataset.variables["DTYPE"].method
        rule = _GIVEN if dataset.given_file else rule
        yield dataset.name, str(kind), rule_text(rule), int(counts.get(kind, 0))


def _imputation(facts: Facts) -> Iterator[Content]:
    dates = [row for each in facts.listed for row in _imputed_dates(each)]
    records = [row for each in facts.listed for row in _derived_records(each, facts)]
    models = names_by_key(
        (f"{method}. {value:.0f} datasets are imputed.", display.name)
        for display in facts.displays
        for run in display.analyses
        for statistic, method, value, *_ in run.values
        if statistic == "imputations"
    )
    yield (
        "This section has the imputations that a flag, DTYPE or a model declares. Any other rule "
        "for a missing value, such as one for the items of a score, is in the variable's method in "
        "define.xml."
        + " No dataset has an imputation flag for a date or time." * (not dates)
        + " No dataset has records marked by DTYPE." * (not records)
        + " No output of this build uses multiple imputation." * (not models)
    )
    columns = {"Dataset": 12, "Date (flag)": 14, "Rule": 63, "Records imputed": 11}
    yield TextTable(columns, dates, "Dates and times")
    columns = {"Dataset": 12, "DTYPE": 14, "Rule": 63, "Records": 11}
    yield TextTable(columns, records, "Records that are imputed or derived")
    rows = [(output_list(names), method) for method, names in models.items()]
    yield TextTable({"Outputs": 26, "Method": 74}, rows, "Multiple imputation, within the analysis")


def _rulings(facts: Facts) -> Iterator[Content]:
    rulings = facts.study.definition.rulings
    yield (
        "Where the plan is silent, unclear or at odds with itself, it was read as follows. "
        if rulings
        else "The study states no general ruling. "
    ) + (
        "Notes on single derivations are with each dataset, in section 5.2, and those on single "
        "outputs are in section 8.3."
    )
    yield TextTable({"Subject": 24, "Ruling": 76}, list(rulings.items()))
    if rulings:
        yield to_write("who agreed to these rulings, and whether before or after unblinding.")
