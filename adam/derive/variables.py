"""Variables made from the same record: formulas, flags, categories and codes."""

import re
from collections.abc import Iterable, Mapping
from typing import Literal

import pandas as pd

from adam.derive.arguments import Constant, NamedCodelist, NewName, Otherwise
from adam.derive.declaration import step
from adam.derive.description import describe
from adam.derive.dosing_day import check_flag_by_hand
from adam.derive.frames import flag, need, put
from adam.derive.moments import limit_of
from adam.derive.phrases import filled_phrase, otherwise_phrase, value_phrase
from adam.errors import DataError, DefinitionError, some
from adam.expression import Condition, Expression, evaluate, select, variables_in
from adam.expression.literals import check_literals, without_literal_checks
from adam.expression.syntax import is_condition, parse
from adam.expression.undecided import is_no_flag, is_undecided
from adam.expression.values import kind_of
from adam.frames.coded_text import constant_text
from adam.frames.columns import NUMBER, TEXT, normalise, show_records, show_value
from adam.frames.keys import Distinct, positions_in, values_at
from adam.metadata import Codelist, Term
from adam.warning import warn

_POPULATION_FLAG = re.compile(r"(SAF|FAS|M?ITT|PPROT|COMP\w*|RAND|ENRL|EFF)FL")
"""These are never blank, and a subject whose data are missing is not a member."""
_MILESTONE = re.compile(r"(DTH|RAND|EO[ST]|(TRT|TR\d\d|AP\d\d)[SE])DTM?")


def codelist_of(name: str, values: Iterable[Constant]) -> Codelist:
    return Codelist(name, tuple(Term(value) for value in dict.fromkeys(values) if value != ""))


def numbered_codelist(name: str, labels: Iterable[str]) -> Codelist:
    return Codelist(name, tuple(Term(float(n), label) for n, label in enumerate(labels, 1)))


def inputs_present(data: pd.DataFrame, *conditions: str) -> pd.Series:
    """True where every variable that the conditions read has a value."""
    return data[variables_in(*conditions)].notna().all(axis=1)


def _check_decided(
    data: pd.DataFrame, name: str, condition: str, fails: pd.Series, no: str
) -> None:
    """Warn where a missing number or date passes for a no."""
    unknown = fails & is_undecided(data, condition)
    if unknown.any():
        unknown[unknown] = _open_if_yet_to_come(data[unknown], condition).to_numpy()
    if unknown.any():
        warn(
            "missing-passed-over",
            f"{name} is {no} where a missing value leaves {condition} undecided.",
            f"Leave those records out with `only`. If {no} is meant, say so in the condition, as "
            "in `X is not missing and X > 0`.",
            records=data[unknown],
            variables=[name, *variables_in(condition)],
        )


def _open_if_yet_to_come(records: pd.DataFrame, condition: str) -> pd.Series:
    """Whether a failed condition may yet hold, where a milestone with no date has not come.

    So a subject who is alive did not die within 30 days, but treatment that goes on has no end
    for an event to be after.
    """
    later = {}
    for name in filter(_MILESTONE.fullmatch, variables_in(condition)):
        if kind_of(records[name]) == "date":
            far = pd.Timestamp("2250-01-01" if name.startswith("DTH") else "2200-01-01")
            later[name] = records[name].mask(limit_of(records, name).first.isna(), far)
    records = records.assign(**later)
    with without_literal_checks():
        return evaluate(records, condition) | is_undecided(records, condition)


def first_match(
    data: pd.DataFrame, matches: Mapping[str, pd.Series], shown: Iterable[str], remedy: str | None
) -> pd.Series:
    """The first label that each record matches. With a `remedy`, matching two is an error."""
    labels = pd.Series(constant_text(None, len(data)), data.index, copy=False)
    for label, matched in matches.items():
        if remedy and (both := matched & labels.notna()).any():
            raise DataError(
                f"'{label}' overlaps '{labels[both].min()}' on "
                f"{show_records(data[both], shown)}. {remedy}"
            )
        labels = labels.mask(matched & labels.isna(), label)
    return labels


@step
def add_variable(data: pd.DataFrame, *, name: NewName, value: Expression) -> pd.DataFrame:
    """A copy of a variable, a constant (text in quotes), or a formula."""
    kind = parse(value).kind
    if kind == "name":
        describe(name, f"Equal to {value}.", sources=[value], origin="Predecessor", like=value)
    elif sources := variables_in(value):
        describe(name, f"{value}.", sources=sources)
    else:
        describe(name, f"Set to {value}.", origin="Assigned")
    values = evaluate(data, value)
    if is_condition(parse(value)):
        _check_decided(data, name, value, ~values, "0")
    return put(data, **{name: values})


@step
def add_flag(
    data: pd.DataFrame, *, name: NewName, where: Condition, otherwise: Otherwise = None
) -> pd.DataFrame:
    """Y where the condition holds; elsewhere blank, or N with `otherwise: N`.

    An N that rests on a missing number or date draws a warning. But a missing date of death,
    randomization, treatment or the end of study is taken as yet to come.
    """
    rule = f"'Y' if {where}; {otherwise_phrase(otherwise)}."
    describe(name, rule, sources=variables_in(where), type="text")
    holds = select(data, where)
    check_flag_by_hand(data, holds, name, where)
    if otherwise and not _POPULATION_FLAG.fullmatch(name):
        _check_decided(data, name, where, ~holds, otherwise)
    return put(data, **{name: flag(holds, otherwise)})


@step
def add_analysis_set(
    data: pd.DataFrame,
    *,
    name: NewName,
    requires: Mapping[str, Condition],
    reason: NewName | None = None,
) -> pd.DataFrame:
    """A population flag: Y if every requirement is met, otherwise N, and never blank.

    `requires` maps the reason for exclusion to the condition that a member must meet, so a subject
    whose data are missing is excluded. `reason` receives the first reason that applies.
    """
    if not requires:
        raise DefinitionError("`requires` is empty. Give at least one reason and its condition.")
    sources = variables_in(*requires.values())
    rule = "; ".join(requires.values())
    describe(
        name, f"'Y' if all of these hold: {rule}. Otherwise 'N'.", sources=sources, type="text"
    )
    unmet = {why: ~select(data, condition) for why, condition in requires.items()}
    reasons = first_match(data, unmet, sources, remedy=None)
    columns = {name: flag(reasons.isna(), "N")}
    if reason:
        rule = "; ".join(f"'{why}' unless {condition}" for why, condition in requires.items())
        describe(
            reason,
            f"The first that applies: {rule}.",
            sources=sources,
            label=f"Reason for Exclusion from {name}",
            codelist=codelist_of(reason, requires),
        )
        columns[reason] = reasons
    return put(data, **columns)


@step
def add_category(
    data: pd.DataFrame,
    *,
    name: NewName,
    categories: Mapping[str, Condition],
    otherwise: str | None = None,
    first_wins: bool = False,
    code: NewName | None = None,
) -> pd.DataFrame:
    """The category whose condition holds. `code` receives its number, from 1.

    A record in two categories is an error unless `first_wins`. One in none is blank if a variable
    that the conditions read is missing; if not, it takes `otherwise` ('' for blank) or is an error.
    """
    sources = variables_in(*categories.values())
    labels = [*categories, *([otherwise] if otherwise else [])]
    joint = "; else " if first_wins else "; "
    rule = joint.join(f"'{label}' if {condition}" for label, condition in categories.items())
    rule += f"; otherwise '{otherwise}' if {filled_phrase(sources)}." if otherwise else "."
    describe(name, rule, sources=sources, type="text", codelist=codelist_of(name, labels))

    matches = {label: select(data, condition) for label, condition in categories.items()}
    remedy = None if first_wins else "Make the conditions exclusive, or set `first_wins: true`."
    values = first_match(data, matches, sources, remedy)
    left = values.isna() & inputs_present(data, *categories.values())
    if left.any() and otherwise is None:
        raise DataError(
            f"No category of {name} holds {show_records(data[left], sources)}. "
            "Close the gap, or give `otherwise`."
        )
    _check_categories(data, name, categories, values, left, otherwise)
    if len(sources) == 1 and (otherwise or "").casefold() in ("", "missing", "unknown"):
        _check_gaps(data, name, sources[0], values, left)
    data = put(data, **{name: values.mask(left, otherwise) if otherwise else values})
    return (
        add_code(data, name=code, source=name, codelist=numbered_codelist(code, labels))
        if code
        else data
    )


def _check_gaps(
    data: pd.DataFrame, name: str, source: str, values: pd.Series, left: pd.Series
) -> None:
    """Warn where a number between two categories, such as 64.5, passes for a missing one."""
    if data[source].dtype == NUMBER and left.any():
        placed = data[source][values.notna()]
        warn(
            "left-missing",
            f"A value of {source} lies between two categories of {name}, and counts as missing.",
            "Close the gap, or leave those records out with `only`.",
            records=data[left & data[source].between(placed.min(), placed.max())],
            variables=[name, source],
        )


def _check_categories(
    data: pd.DataFrame,
    name: str,
    categories: Mapping[str, str],
    values: pd.Series,
    left: pd.Series,
    otherwise: str | None,
) -> None:
    """Warn where a missing value puts a record in a category, or keeps it from `otherwise`."""
    shown = [name, *variables_in(*categories.values())]
    guessed, surely_in_none = pd.Series(False, data.index), values.isna() & ~left
    for label, condition in categories.items():
        unknown = is_undecided(data, condition, is_no_flag)
        guessed |= unknown & (values == label)
        surely_in_none &= ~unknown
    warn(
        "missing-passed-over",
        f"A record is in a category of {name} only as `!=` and `not` hold for a missing value.",
        "Say in the condition whether the missing value belongs there, with `is missing`.",
        records=data[guessed],
        variables=shown,
    )
    if otherwise:
        warn(
            "left-missing",
            f"{name} is blank, not '{otherwise}', where a variable that its conditions read is "
            "missing, though no condition could hold there.",
            "Give those records a category of their own, or leave them out with `only`.",
            records=data[surely_in_none],
            variables=shown,
        )


@step
def add_recode(
    data: pd.DataFrame,
    *,
    name: NewName,
    source: str,
    values: Mapping[Constant, Constant],
    unlisted: Literal["error", "blank", "keep"] = "error",
) -> pd.DataFrame:
    """Each value of `source` replaced by its entry in `values`. Missing stays missing."""
    pairs = "; ".join(
        f"{value_phrase(old)} gives {value_phrase(new)}" for old, new in values.items()
    )
    rest = {"error": "", "blank": " Other values give blank.", "keep": " Other values are kept."}
    codelist = None if unlisted == "keep" else codelist_of(name, values.values())
    describe(name, f"From {source}: {pairs}.{rest[unlisted]}", sources=[source], codelist=codelist)
    return put(data, **{name: _mapped(data, source, values, unlisted, "`values`")})


@step
def add_code(
    data: pd.DataFrame, *, name: NewName, source: str, codelist: NamedCodelist
) -> pd.DataFrame:
    """The code whose decode in `codelist` is the value of `source`: TRT01PN from TRT01P."""
    codes: dict[Constant, Constant] = {term.decode: term.value for term in codelist.terms}
    if "" in codes or len(codes) < len(codelist.terms):
        raise DefinitionError(f"Each term of codelist {codelist.name} needs a decode of its own.")
    pairs = "; ".join(f"{show_value(code)} = {decode}" for decode, code in codes.items())
    describe(name, f"The code of {source}: {pairs}.", sources=[source], codelist=codelist)
    return put(data, **{name: _mapped(data, source, codes, "error", f"codelist {codelist.name}")})


def _mapped(
    data: pd.DataFrame, source: str, values: Mapping[Constant, Constant], unlisted: str, owner: str
) -> pd.Series:
    need(data, source)
    column = data[source]
    if column.notna().any() and any(isinstance(k, str) != (column.dtype == TEXT) for k in values):
        held = "text, so put them in quotes" if column.dtype == TEXT else "numbers"
        raise DefinitionError(f"The entries of {owner} must match {source}, which holds {held}.")
    if column.dtype == NUMBER and not any(isinstance(key, str) for key in values):
        keys = pd.DataFrame({source: list(values)}, dtype=NUMBER)
        column = values_at(keys[source], positions_in(keys, data, [source]), data.index).fillna(
            column
        )
    distinct = Distinct(column)
    others = distinct.values[distinct.values.notna() & ~distinct.values.isin(list(values))].array
    if len(others) and unlisted == "error":
        raise DataError(
            f"{source} has {some(sorted(map(value_phrase, others)))}, which "
            f"{owner} does not list, on "
            f"{show_records(data[column.isin(others)], [source])}. Add it there."
        )
    if len(others):
        is_any_listed = distinct.values.isin(list(values)).any()
        check_literals(data, source, values, may_be_absent=is_any_listed or unlisted == "keep")
    table = {**values, **({other: other for other in others} if unlisted == "keep" else {})}
    if len({isinstance(new, str) for new in table.values()}) > 1:
        raise DefinitionError(f"Recoding {source} would mix text and numbers.")
    news = normalise(pd.Series(list(table.values())))
    return distinct.spread(news.set_axis(list(table)).reindex(distinct.values.astype(object)))
