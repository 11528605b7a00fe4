"""Variables taken from other records: lookups, existence flags and aggregates."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from adam.derive.aggregates import (
    STATISTIC_WORDS,
    IfMissing,
    Statistic,
    aggregate,
    check_extreme_text,
    missing_phrase,
    passed_over,
    warn_of_gaps,
)
from adam.derive.arguments import Frame, Names, NewName, Order, Otherwise, Pick
from adam.derive.declaration import step
from adam.derive.description import describe, describe_links, is_gathering_links
from adam.derive.doses import check_treatments
from adam.derive.frames import flag, name_of, need, put, with_name
from adam.derive.ordering import group_ids, leaders, order_variables, refuse_ties
from adam.derive.phrases import in_words, order_phrase, otherwise_phrase, value_phrase, where_phrase
from adam.derive.results import check_pooling, check_results_read, qualifiers
from adam.derive.unmet import check_test_is_found
from adam.errors import DefinitionError, some
from adam.expression import Condition, Expression, evaluate, select, variables_in
from adam.expression.imputed_times import time_flags
from adam.expression.selections import count_selection
from adam.expression.syntax import Node, is_condition, names_in, parse
from adam.expression.text_order import numeric_twins
from adam.expression.undecided import is_undecided
from adam.frames.columns import NUMBER, TEXT, identifiers, is_sequence
from adam.frames.keys import (
    all_matches,
    distinct_records,
    first_matches,
    firsts,
    shared_keys,
    take_variables,
    values_at,
)
from adam.frames.spellings import plain_spelling
from adam.warning import warn

THIS = "this."
MATCH = "_match"
ROW = "_row"


def matching_records(
    data: pd.DataFrame,
    source: pd.DataFrame,
    by: Sequence[str],
    where: str | None,
    reads: Sequence[str],
) -> tuple[pd.DataFrame, pd.Series]:
    """The source records that qualify, each with a MATCH number, and each data record's number.

    Data records that are alike in `by` and in the `this.` variables share a number, so the join
    grows with the distinct questions asked, not with the records that ask them. If `reads` has ROW,
    that is each record's position in the source.
    """
    names = [name for name in dict.fromkeys([*variables_in(where), *reads]) if name != ROW]
    own = [name.removeprefix(THIS) for name in names if name.startswith(THIS)]
    theirs = [name for name in names if not name.startswith(THIS)]
    need(data, *by, *own)
    need(source, *by, *theirs)
    own += [name for name in time_flags(own) if name in data and name not in own]
    theirs += [name for name in time_flags(theirs) if name in source]
    for key in by:
        if data[key].dtype != source[key].dtype:
            raise DefinitionError(f"{key} has another type in {name_of(source)}, so cannot match.")
    numbers = group_ids(data, [*dict.fromkeys([*by, *own])])
    asking = take_variables(data, [*by, *own], firsts(numbers.to_numpy()))
    for key in by:
        _check_key(data, asking, source, key)

    early, late = _split(where)
    candidates, carried = source, [*by, *identifiers(source), *theirs]
    rows = None
    for condition in early:
        met = np.flatnonzero(select(candidates, condition))
        candidates = take_variables(candidates, carried, met)
        if ROW in reads:
            rows = met if rows is None else rows[met]
    found, asked = all_matches(*shared_keys(candidates, asking, by))
    pairs = take_variables(candidates, carried, found)
    for name in own:
        pairs[THIS + name] = values_at(asking[name], asked)
    pairs[MATCH] = asked
    if ROW in reads:
        pairs[ROW] = found if rows is None else rows[found]
    for condition in late:
        pairs = pairs[select(pairs, condition)]
    count_selection(where, len(pairs) if late else len(candidates))
    return pairs, numbers


def row_if_linking() -> list[str]:
    """To add to the `reads` of `matching_records`, where `by_position` is to follow."""
    return [ROW] if is_gathering_links() else []


def by_position(records: pd.DataFrame, source: pd.DataFrame) -> pd.DataFrame:
    """Records that have ROW, as the sources of `describe_links`."""
    return with_name(records.set_axis(records[ROW].to_numpy(np.intp)), name_of(source))


def _link_matches(
    words: str, name: str, numbers: pd.Series, used: pd.DataFrame, source: pd.DataFrame
) -> None:
    # A subject has one record in ADSL, which the trace finds without a link.
    if is_gathering_links() and name_of(source) != "ADSL":
        sources = by_position(used[[MATCH, ROW]], source)
        words = f"{words} for {name}"
        describe_links(words, numbers.to_frame(MATCH), sources, by=[MATCH], variables=[name])


def _check_key(data: pd.DataFrame, asking: pd.DataFrame, source: pd.DataFrame, key: str) -> None:
    """Warn of a key that the two sides spell differently, or of which they share no value."""
    if source is data:
        return
    ours, theirs = (pd.Series(each[key].unique()).dropna() for each in (asking, source))
    asked, held = shared_keys(ours.to_frame(key), theirs.to_frame(key), [key])
    unmatched, unasked = ours[~np.isin(asked, held)], theirs[~np.isin(held, asked)]
    near: list[str] = []
    if ours.dtype == TEXT and key != "USUBJID":
        near = [*_spelt_like(unmatched, theirs), *_spelt_like(ours, unasked)]
    elif ours.dtype == TEXT:
        near = _spelt_like(unmatched, unasked)
    if near:
        warn(
            "other-spelling",
            f"{name_of(source)} spells {key} in another way, so its records do not match "
            f"{some(map(value_phrase, sorted(set(near))))}.",
            "Give both the same spelling with the source's `recode`.",
            records=data[data[key].isin(near)],
            variables=[key],
        )
    elif key != "USUBJID" and len(theirs) and len(unmatched) == len(ours) > 1:
        warn(
            "left-missing",
            f"No value of {key} occurs in {name_of(source)}, so no record matches.",
            f"See that {key} means the same in both, or take it out of `by`.",
            records=data,
            variables=[key],
        )


def _spelt_like(texts: pd.Series, others: pd.Series) -> list[str]:
    if texts.empty or others.empty:
        return []
    return list(texts[texts.map(plain_spelling).isin(others.map(plain_spelling))])


def _split(where: str | None) -> tuple[list[Node], list[Node]]:
    """The parts of a condition that can be tested before the join, and the rest."""
    if where is None:
        return [], []
    tree = parse(where)
    parts = tree.operands if tree.kind == "and" else (tree,)
    late = [part for part in parts if any(name.startswith(THIS) for name in names_in(part))]
    return [part for part in parts if part not in late], late


def spread(values: pd.Series, numbers: pd.Series) -> pd.Series:
    """Values indexed by group number, laid out on the records that have those numbers."""
    places = first_matches(numbers.to_numpy(), values.index.to_numpy(np.intp))
    return values_at(values, places, numbers.index)


def qualified_names(source: pd.DataFrame, names: Sequence[str]) -> list[str]:
    return [
        name.removeprefix(THIS) if name.startswith(THIS) else f"{name_of(source)}.{name}"
        for name in names
    ]


def sequence_variable(source: pd.DataFrame) -> str | None:
    """The variable that numbers a subject's records, if there is one."""
    names = [name for name in source.columns if is_sequence(name)]
    return "ASEQ" if "ASEQ" in source else next(iter(names), None)


def _with_context(source: pd.DataFrame, names: Sequence[str]) -> list[str]:
    """These variables, and those by which their values are checked."""
    return [*names, *qualifiers(source, names), *numeric_twins(source, list(names))]


def _same(by: Sequence[str]) -> str:
    return f" with the same {in_words(by)}" if by else ""


@step
def add_lookup(
    data: pd.DataFrame,
    *,
    name: NewName,
    source: Frame | None = None,
    value: Expression | None = None,
    by: Names = ("USUBJID",),
    where: Condition | None = None,
    order: Order = (),
    pick: Pick = "first",
) -> pd.DataFrame:
    """`value` (by default the variable `name`) from one matching record of `source`.

    The source is by default this dataset. In `value`, `where` and `order` a name is the source's,
    and `this.NAME` this record's. Where several records match, `order` and `pick` choose; it is an
    error if their values still differ. Asking for a test at a visit that has only other tests draws
    a warning.
    """
    source, value = data if source is None else source, value or name
    reads = [*variables_in(value), *order_variables(order)]
    is_copy = parse(value).kind == "name"
    record = f"{pick} {name_of(source)} record" if order else f"{name_of(source)} record"
    describe(
        name,
        f"{value} of the {record}{_same(by)}{where_phrase(where)}{order_phrase(order)}.",
        sources=qualified_names(source, [*reads, *variables_in(where)]),
        origin="Predecessor" if is_copy and not where and not order else "Derived",
        like=qualified_names(source, [value])[0] if is_copy else "",
    )
    pairs, numbers = matching_records(
        data, source, by, where, [*_with_context(source, reads), *row_if_linking()]
    )
    if pairs.empty:
        check_test_is_found(data, source, _split(where)[0], name)
    chosen = leaders(pairs, [MATCH], order, pick, gaps_matter=True, read=variables_in(value))
    answers = pd.DataFrame({MATCH: chosen[MATCH], "value": evaluate(chosen, value)})
    check_results_read(chosen, value, answers["value"], name)
    if order:
        check_pooling(pairs, [MATCH], value, where, name)
    if not answers[MATCH].is_unique:
        answers = distinct_records(answers, [MATCH, "value"])
        open_ties = chosen[MATCH].isin(answers[MATCH][answers[MATCH].duplicated()])
        shown = [*by, *variables_in(value)]
        refuse_ties(chosen, open_ties, shown, order, ", or a narrower `where`")
    _link_matches("The record looked up", name, numbers, chosen, source)
    return put(data, **{name: spread(answers["value"].set_axis(answers[MATCH]), numbers)})


@step
def add_exists_flag(
    data: pd.DataFrame,
    *,
    name: NewName,
    source: Frame | None = None,
    by: Names = ("USUBJID",),
    where: Condition | None = None,
    otherwise: Otherwise = None,
) -> pd.DataFrame:
    """Y if `source` (by default this dataset) has a matching record. See `add_lookup`."""
    source = data if source is None else source
    describe(
        name,
        f"'Y' if {name_of(source)} has a record{_same(by)}{where_phrase(where)}; "
        f"{otherwise_phrase(otherwise)}.",
        sources=qualified_names(source, variables_in(where) or by),
        type="text",
    )
    pairs, numbers = matching_records(data, source, by, where, row_if_linking())
    _link_matches("The records that qualify", name, numbers, pairs, source)
    return put(data, **{name: flag(numbers.isin(pairs[MATCH]), otherwise)})


@step
def add_aggregate(
    data: pd.DataFrame,
    *,
    name: NewName,
    source: Frame | None = None,
    value: Expression,
    statistic: Statistic,
    by: Names = ("USUBJID",),
    where: Condition | None = None,
    min_count: int = 1,
    if_missing: IfMissing = None,
) -> pd.DataFrame:
    """A statistic of `value` over the matching records of `source` (by default this dataset).

    With fewer than `min_count` values the result is missing, except that a count is 0. Where a
    record has no value, `if_missing: skip` uses the others and `if_missing: blank` gives missing,
    as for the end of a treatment that goes on. With neither key the others are used, with a
    warning. Of measurements (AVAL, CHG, --STRESN) only a sum warns, and it does so even for a test
    that was not done. Of other values, a record of something not done draws no warning.
    Doses of several drugs draw one unless `where` or `by` names the treatment.
    """
    source = data if source is None else source
    rule = (
        f"The {STATISTIC_WORDS.get(statistic, statistic)} of {value} over the {name_of(source)} "
        f"records{_same(by)}{where_phrase(where)}{missing_phrase(if_missing)}"
    )
    rule += f"; missing with fewer than {min_count} values." if min_count > 1 else "."
    describe(name, rule, sources=qualified_names(source, variables_in(value, where)))
    reads = _with_context(source, variables_in(value))
    pairs, numbers = matching_records(data, source, by, where, [*reads, *row_if_linking()])
    if pairs.empty:
        check_test_is_found(data, source, _split(where)[0], name)
    values, groups = evaluate(pairs, value), pairs[MATCH]
    if is_condition(parse(value)):
        values = _as_numbers(pairs, values, name, value, statistic, if_missing)
    elif if_missing is None and min_count == 1:
        gaps = passed_over(pairs, values, groups, value, statistic)
        warn_of_gaps(pairs[gaps], name, value, statistic)
    counts = spread(aggregate(values, groups, "count"), numbers).fillna(0)
    results = counts
    if statistic != "count":
        results = spread(aggregate(values, groups, statistic), numbers).where(counts >= min_count)
        check_pooling(pairs, [MATCH], value, where, name, is_total=statistic == "sum")
        check_treatments(pairs, [MATCH], value, where, name)
    if statistic in ("min", "max"):
        check_extreme_text(pairs, values, groups, value, statistic)
    if if_missing is None:
        check_results_read(pairs, value, values, name)
    if if_missing == "blank":
        results = results.mask(numbers.isin(groups[values.isna()]))
    _link_matches("The records that qualify", name, numbers, pairs, source)
    return put(data, **{name: results})


def _as_numbers(
    pairs: pd.DataFrame,
    holds: pd.Series,
    name: str,
    condition: str,
    statistic: Statistic,
    if_missing: IfMissing,
) -> pd.Series:
    """A condition as 1 or 0. Given `if_missing`, it is missing where a missing value decides."""
    if statistic == "count":
        warn(
            "denominator",
            f"{name} counts the records that fail {condition} with those that meet it.",
            "Use `statistic: sum`, or move the condition to `where`.",
            records=pairs[~holds],
            variables=[name, *variables_in(condition)],
        )
    unknown = is_undecided(pairs, condition)
    if if_missing:
        return holds.astype(NUMBER).mask(unknown)
    if statistic == "mean":
        warn(
            "missing-passed-over",
            f"The proportion {name} counts a record on which a missing value decides {condition}.",
            "Say `if_missing: skip` to leave such records out, or test for the missing value in "
            "the condition.",
            records=pairs[unknown],
            variables=[name, *variables_in(condition)],
        )
    return holds.astype(NUMBER)
