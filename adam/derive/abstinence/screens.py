"""Urine drug screens: a result for each sample, by the subject's panel of drugs."""

from collections.abc import Mapping, Sequence

import pandas as pd

from adam.derive.arguments import Frame, Names, NewName
from adam.derive.computed import append_parameter, describe_parameter_variables
from adam.derive.declaration import step
from adam.derive.description import (
    describe,
    describe_records,
    describe_where,
)
from adam.derive.followback.flags import refuse_unlisted
from adam.derive.frames import append, name_of, need, of_known_subjects
from adam.derive.joins import matching_records, qualified_names
from adam.derive.moments import dates_of
from adam.derive.ordering import group_ids
from adam.derive.phrases import in_words, where_phrase
from adam.derive.scopes import parameter_scope
from adam.derive.variables import codelist_of
from adam.errors import DataError
from adam.expression import Condition, Expression, variables_in
from adam.expression.literals import check_literals, without_literal_checks
from adam.frames.columns import TEXT, as_plain_text, compact, show_records
from adam.settings import Settings
from adam.warning import warn

POSITIVE, NEGATIVE, INVALID = "Positive", "Negative", "Invalid"
INCOMPLETE = "Panel incomplete"
_DAY = ["USUBJID", "ADT"]


class Validity(Settings):
    """A test of the sample itself, such as its temperature. With no result, the sample fails."""

    test: str
    passes: str
    """The result of a valid sample."""


@step
def add_screen_records(
    data: pd.DataFrame,
    *,
    code: NewName,
    parameter: str,
    subjects: Frame,
    source: Frame,
    where: Condition | None = None,
    sample: Names = ("VISITNUM", "VISIT"),
    date: Expression = "date(LBDTC)",
    test: str = "LBTESTCD",
    result: str = "LBSTRESC",
    positive: str = "POSITIVE",
    negative: str = "NEGATIVE",
    by: str = "TRT01P",
    panels: Mapping[str, Names],
    validity: Mapping[str, Validity] | None = None,
    positives: Frame | None = None,
) -> pd.DataFrame:
    """A record for each sample, which is Positive, Negative or Invalid.

    A sample is a subject's records of one `date` with the same `sample` variables. `panels` lists
    the tests that count for each value of `by`, a variable of `subjects`. `validity` maps each
    reason for an invalid sample to its check. A valid sample is positive if any test of its panel
    is, negative if all are, and otherwise invalid. Where only positive results are recorded, name
    their dataset in `positives`: each holds for all samples of its day, and no record is negative.
    """
    checks = dict((validity or {}).items())
    reads = [*sample, *variables_in(date), test, result]
    describe_records(
        f"{code} has a record for each {in_words(['subject', date, *sample])} of {name_of(source)}"
        f"{where_phrase(where)}"
        + ("." if positives is None else f", and for any other day in {name_of(positives)}.")
    )
    _describe(code, source, reads, sample, date, by, panels, checks, positives)
    need(subjects, by)
    of_known_subjects(source, subjects, code)

    def read(records: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
        found, _ = matching_records(subjects, records, ["USUBJID"], where, [*names, f"this.{by}"])
        found = found.assign(ADT=dates_of(found, date), **{by: found[f"this.{by}"]})
        refuse_unlisted(found, by, panels, "panels")
        if (undated := found["ADT"].isna()).any():
            raise DataError(f"A screen has no date: {show_records(found[undated])}. Correct it.")
        return found

    collected = result.replace("STRESC", "ORRES")
    tests = read(source, [*reads, collected] if collected in source else reads)
    if tests.empty and len(source):
        warn(
            "no-records",
            f"{name_of(source)} has no sample for {code}{where_phrase(where)}.",
            "Check `source`, `where` and `subjects`.",
            values=[code],
        )
    tests["_sample"] = group_ids(tests, [*_DAY, *sample])
    samples = tests.drop_duplicates("_sample").set_index("_sample")[[*_DAY, *sample, by]]
    wanted = pd.DataFrame([(k, t) for k, v in panels.items() for t in v], columns=[by, test])
    wanted = wanted.drop_duplicates().astype(TEXT)
    if positives is None:
        results, drugs = tests, tests.merge(wanted)
    else:
        results = read(positives, [*variables_in(date), test, result])
        drugs = results.merge(wanted)
        samples = _with_days_of(drugs, samples, by)
        drugs = drugs.merge(samples[_DAY].rename_axis("_sample").reset_index())
    _refuse_unreadable(drugs, test, result, [positive, negative])
    judged = tests[tests[test].isin([check.test for check in checks.values()])]
    for each in (drugs, judged):
        _refuse_conflicts(each, test, result)
    # Among positive results alone, a drug that nobody took has no record.
    asked = wanted[test][wanted[by].isin(samples[by].unique())]
    check_literals(results, test, asked, may_be_absent=positives is not None and len(drugs) > 0)
    _check_validity(tests, judged, checks, test, result)
    warn(
        "missing-passed-over",
        f"A positive result has no {test}, so it is on no panel.",
        "Correct the source, or leave it out with `where`.",
        records=results[results[test].isna() & (results[result] == positive)],
        variables=[test, "ADT", result],
    )
    _warn_of_blank_results(drugs, test, result, collected, positives is not None)

    found = _names(drugs[drugs[result] == positive], test, samples.index)
    reason = pd.Series(None, samples.index, TEXT)
    for why, check in checks.items():
        passed = judged["_sample"][(judged[test] == check.test) & (judged[result] == check.passes)]
        reason = reason.mask(reason.isna() & ~samples.index.isin(passed), why)
    if positives is None:
        clear = drugs[drugs[result] == negative].groupby("_sample")[test].nunique()
        needed = samples[by].map(wanted[by].value_counts()).astype(float)
        short = clear.reindex(samples.index, fill_value=0) < needed
        reason = reason.mask(reason.isna() & found.isna() & short, INCOMPLETE)
    _warn_of_split_samples(samples, sample, reason.notna())
    value = found.notna().astype(float).where(reason.isna())
    records = samples.drop(columns=by).assign(
        AVAL=value,
        AVALC=value.map({1.0: POSITIVE, 0.0: NEGATIVE}).fillna(INVALID).astype(TEXT),
        POSTESTS=found,
        INVREAS=reason,
    )
    return append_parameter(data, records, code, parameter, None)


def _check_validity(
    tests: pd.DataFrame,
    judged: pd.DataFrame,
    checks: Mapping[str, Validity],
    test: str,
    result: str,
) -> None:
    with without_literal_checks():  # judged at once, against these records and not the panel's
        check_literals(tests, test, [check.test for check in checks.values()])
    held = judged[test].unique()
    check_literals(judged, result, [c.passes for c in checks.values() if c.test in held])


def _warn_of_blank_results(
    drugs: pd.DataFrame, test: str, result: str, collected: str, positives_only: bool
) -> None:
    blank = drugs[drugs[result].isna()]
    if positives_only:
        warn(
            "missing-passed-over",
            f"A record among the positive results has no {result}, and counts as negative.",
            f"Set {result} with the source's `constants` or `recode`.",
            records=blank,
            variables=[result, "ADT", test],
        )
    elif collected in blank:
        warn(
            "left-missing",
            f"A test has {collected} but no {result}, so it counts as having no result.",
            f"Fill in {result} in the source, or name {collected} in `result`.",
            records=blank[blank[collected].notna()],
            variables=[result, "ADT", test, collected],
        )


def _warn_of_split_samples(samples: pd.DataFrame, names: Sequence[str], invalid: pd.Series) -> None:
    gaps = samples[list(names)].isna()
    days = group_ids(samples, _DAY)
    parted = gaps & ~gaps.groupby(days).transform("all")
    split = parted.any(axis=1) & invalid
    lacking = [name for name in names if parted[name][split].any()]
    warn(
        "no-visit",
        f"Some of a day's tests have no {in_words(lacking, 'or')}, so they are "
        "taken as a sample of "
        "their own, which is invalid.",
        "Fill in the missing value in the source, or take its variable out of `sample`.",
        records=samples[split],
        variables=[*lacking, "ADT"],
    )


def _with_days_of(drugs: pd.DataFrame, samples: pd.DataFrame, by: str) -> pd.DataFrame:
    """A result shows that there was a sample, even if nothing else is known of it."""
    days = drugs[[*_DAY, by]].drop_duplicates()
    known = pd.MultiIndex.from_frame(days[_DAY]).isin(pd.MultiIndex.from_frame(samples[_DAY]))
    return append(samples.sort_index(), days[~known])


def _names(results: pd.DataFrame, test: str, samples: pd.Index) -> pd.Series:
    """Each sample's tests, in alphabetical order."""
    names = pd.Series("", samples, TEXT)
    for name in sorted(results[test].unique()):
        has = samples.isin(results["_sample"][results[test] == name])
        names = names.mask(has, names + f", {name}")
    return compact(as_plain_text(names).str.removeprefix(", ")).mask(names == "")


def _refuse_unreadable(drugs: pd.DataFrame, test: str, result: str, allowed: list[str]) -> None:
    if (odd := drugs[result].notna() & ~drugs[result].isin(allowed)).any():
        raise DataError(
            f"A result is neither {' nor '.join(allowed)}: "
            f"{show_records(drugs[odd], [test, result])}. "
            "Recode it in the source, or set `positive` and `negative`."
        )


def _refuse_conflicts(results: pd.DataFrame, test: str, result: str) -> None:
    distinct = results[results[result].notna()].drop_duplicates(["_sample", test, result])
    if (twice := distinct.duplicated(["_sample", test], keep=False)).any():
        raise DataError(
            "A test has two results in one sample: "
            f"{show_records(distinct[twice], ['ADT', test, result], limit=6)}. "
            "If these are two samples, add what tells them apart to `sample`."
        )


def _describe(
    code: str,
    source: pd.DataFrame,
    reads: Sequence[str],
    sample: Sequence[str],
    date: str,
    by: str,
    panels: Mapping[str, Sequence[str]],
    checks: Mapping[str, Validity],
    positives: pd.DataFrame | None,
) -> None:
    scope = parameter_scope(code)
    sources = qualified_names(source, reads[-2:])
    results = sources if positives is None else qualified_names(positives, reads[-2:])
    rule = "1 if POSTESTS is filled, otherwise 0; missing if INVREAS is filled."
    describe_parameter_variables()
    describe_where(scope, "AVAL", rule, sources=["POSTESTS", "INVREAS"])
    rule = f"'{POSITIVE}' for 1, '{NEGATIVE}' for 0, otherwise '{INVALID}'."
    describe_where(
        scope,
        "AVALC",
        rule,
        sources=["AVAL"],
        codelist=codelist_of("AVALC", [POSITIVE, NEGATIVE, INVALID]),
    )
    describe_where(
        scope, "ADT", f"{date}.", sources=qualified_names(source, variables_in(date)), type="date"
    )
    for name, origin in zip(sample, qualified_names(source, sample), strict=True):
        describe(name, f"{name} of the sample's records.", sources=[origin], like=origin)
    panel = "; ".join(f"{in_words(tests)} where {by} is '{key}'" for key, tests in panels.items())
    rule = f"The positive tests among: {panel}."
    if positives is not None:
        rule += f" {name_of(positives)} has positives only; each holds for all samples of its day."
    describe("POSTESTS", rule, sources=results, type="text", label="Positive Tests of the Panel")
    reasons = {why: f"unless {c.test} is '{c.passes}'" for why, c in checks.items()}
    if positives is None:
        reasons[INCOMPLETE] = "if no test of the panel is positive and one has no result"
    describe(
        "INVREAS",
        "The first that applies: "
        + ("; ".join(f"'{why}' {when}" for why, when in reasons.items()) or "none")
        + ".",
        sources=sources,
        type="text",
        label="Reason Sample Is Invalid",
        codelist=codelist_of("INVREAS", reasons),
    )
