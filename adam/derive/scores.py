"""Scale scores from questionnaire items."""

import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import AfterValidator, Field

from adam.derive.arguments import Names, Pick
from adam.derive.computed import refuse_existing_parameters
from adam.derive.declaration import step
from adam.derive.description import (
    Description,
    describe,
    describe_links,
    describe_parents,
    describe_records,
    describe_where,
    is_gathering_links,
    state,
)
from adam.derive.frames import append, name_of, need, put, with_constants, with_name
from adam.derive.instruments.answers import Forms
from adam.derive.instruments.declaration import Instrument, Score
from adam.derive.instruments.items import ALL, in_short, refuse_repeats
from adam.derive.instruments.scoring import Scorer
from adam.derive.instruments.strays import is_category, warn_of_other_codes, warn_of_split_forms
from adam.derive.instruments.wording import categories_rule, items_rule, score_rule
from adam.derive.instruments.words import numbers_for_words, text_variables
from adam.derive.new_records import companions, group_records
from adam.derive.ordering import group_ids
from adam.derive.phrases import in_words, where_phrase
from adam.derive.scopes import parameter_scope
from adam.derive.variables import codelist_of
from adam.errors import (
    DataError,
    DataWarning,
    DefinitionError,
    Problem,
    collecting,
    located,
    suggest,
)
from adam.expression import Condition, select
from adam.expression.clauses import as_literal
from adam.expression.values import as_kind
from adam.frames.coded_text import PLAIN_TEXT, as_coded_text
from adam.frames.columns import TEXT, is_sequence, show_value
from adam.frames.keys import distinct_records, take_records, values_at
from adam.warning import warn


def _distinct(instruments: Mapping[str, Instrument]) -> Mapping[str, Instrument]:
    refuse_repeats(code for each in instruments.values() for code in (*each.answers, *each.scores))
    return instruments


Instruments = Annotated[Mapping[str, Instrument], Field(min_length=1), AfterValidator(_distinct)]


@step
def add_score_records(
    data: pd.DataFrame,
    *,
    instruments: Instruments,
    by: Names,
    where: Condition | None = None,
    keep: Names = (),
    dated: Pick | None = None,
    keep_items: Names = (ALL,),
) -> pd.DataFrame:
    """The scores of `instruments`, each by its name, from AVAL of their item records.

    `by` identifies a form: one subject's answers on one occasion. An answer that its item does not
    allow is an error. An item with no AVAL takes the number that its `words` give to AVALC,
    --STRESC or --ORRES. Each score has NITEMS, the items answered, and SCALELO and SCALEHI, its
    possible range. PARCAT1 names the instrument. Only the instruments in `keep_items` keep their
    item records. `keep` and `dated` are those of `add_summary_records`.
    """
    for name in set(keep_items) - {ALL, *instruments}:
        raise DefinitionError(
            f"`keep_items` names no instrument {name}. {suggest(name, instruments)}"
        )
    dropped = [] if ALL in keep_items else [name for name in instruments if name not in keep_items]
    _describe(instruments, by, where, dated, dropped, text_variables(data))
    need(data, "PARAMCD", "AVAL", *by, *keep, *_matched_on(instruments))
    refuse_existing_parameters(
        data, [code for each in instruments.values() for code in each.scores]
    )

    owner, column = _places(data["PARAMCD"], instruments)
    chosen = select(data, where).to_numpy()
    data = _with_words_read(data, instruments, np.where(chosen, owner, -1))
    carried = [*keep, *_matched_on(instruments)]
    wanted = {*companions(data, [*by, *carried]), "PARAMCD", "VISIT", "ADT", "ADY", "ADTM"}
    items = data[[n for n in data if n in wanted or is_sequence(n) or is_category(n)]]
    items = items.assign(AVAL=as_kind(data["AVAL"], "number", "A score"))
    others = take_records(items, np.flatnonzero(chosen & (owner < 0)))
    problems: list[Problem] = []
    is_kept = ~(chosen & np.isin(owner, [list(instruments).index(name) for name in dropped]))
    made: list[pd.DataFrame] = []
    count = int(np.count_nonzero(is_kept))
    for number, (name, instrument) in enumerate(instruments.items()):
        [rows] = np.nonzero(chosen & (owner == number))
        own = take_records(items, rows)
        forms = Forms(instrument, own, group_ids(own, by).to_numpy(), column[rows])
        with collecting(problems, name):
            DataError.raise_any(forms.faults(by))
            misspelt = warn_of_other_codes(others, forms, name, instrument.items_read(), by)
            _tell_of_absent_items(name, forms, misspelt)
            for code, records, read in _scores(name, forms, by, carried, dated):
                if is_gathering_links():
                    _link_items(code, records.index, count, forms, read, rows, name_of(data))
                made.append(records)
                count += len(records)
    DataError.raise_any(problems)

    data = put(data, PARCAT1=values_at(pd.Series(list(instruments), dtype=TEXT), owner))
    if dropped:
        parents = np.full(count, -1, np.int32)
        data = data[is_kept]
        parents[: len(data)] = data.index
        describe_parents(parents)
    return append(data, *made) if made else data


def _link_items(
    code: str,
    scored: pd.Index,
    first: int,
    forms: Forms,
    read: Collection[str],
    rows: np.ndarray,
    dataset: str,
) -> None:
    """The `scored` forms' records will stand from position `first`. The items are at `rows`."""
    is_read = np.array([item in read for item in forms.instrument.answers])[forms.column]
    items = pd.DataFrame({"form": forms.row[is_read]}, rows[is_read], copy=False)
    records = pd.DataFrame({"form": scored}, pd.RangeIndex(first, first + len(scored)))
    describe_links(f"The items of {code}", records, with_name(items, dataset), by=["form"])


def _matched_on(instruments: Mapping[str, Instrument]) -> list[str]:
    tables = (score.lookup_table for each in instruments.values() for score in each.scores.values())
    return list(dict.fromkeys(name for table in tables if table for name in table.by))


def _places(codes: pd.Series, instruments: Mapping[str, Instrument]) -> tuple[np.ndarray, ...]:
    """For each record, the number of its instrument (-1 if none) and its item's place there."""
    places = {
        code: (number, place)
        for number, instrument in enumerate(instruments.values())
        for place, code in enumerate(instrument.answers)
    }
    text = as_coded_text(codes if codes.dtype == TEXT else codes.astype(PLAIN_TEXT))
    found = np.array([places.get(code, (-1, -1)) for code in text.terms.to_pylist()])
    found = found.astype(np.min_scalar_type(-1 - found.max(initial=0)))
    return text.spread(found[:, 0]), text.spread(found[:, 1])


def _with_words_read(
    data: pd.DataFrame, instruments: Mapping[str, Instrument], owner: np.ndarray
) -> pd.DataFrame:
    if not text_variables(data):
        return data
    answers = as_kind(data["AVAL"], "number", "A score").to_numpy(float, copy=True)
    [blank] = np.nonzero(np.isnan(answers) & (owner >= 0))
    for number, (name, instrument) in enumerate(instruments.items()):
        if len(rows := blank[owner[blank] == number]):
            answers[rows] = numbers_for_words(data.take(rows), name, instrument)
    return data if np.isnan(answers[blank]).all() else data.assign(AVAL=answers)


def _tell_of_absent_items(name: str, forms: Forms, misspelt: Sequence[str]) -> None:
    absent = [str(c) for c, seen in forms.present.any().items() if not (seen or c in misspelt)]
    needed = [code for code in forms.instrument.items_read(can_be_skipped=False) if code in absent]
    if needed:
        warn(
            "value-not-found",
            f"No record has {in_short(needed)} of {name}, so a score is missing or is made from "
            "its other items.",
            "Check the codes in `items` against PARAMCD, and any `where` or `only`.",
            variables=["PARAMCD"],
            values=needed,
        )
    if rest := [code for code in absent if code not in needed]:
        warnings.warn(f"No record has {in_short(rest)} of {name}.", DataWarning, stacklevel=2)


def _scores(
    name: str, forms: Forms, by: Sequence[str], keep: Sequence[str], dated: Pick | None
) -> Iterator[tuple[str, pd.DataFrame, Collection[str]]]:
    """Each score's code, its records indexed by their forms, and the items that it read."""
    # Items of one form mostly share their variables, so this leaves little to group.
    shared = forms.records.drop(columns=["PARAMCD", "AVAL"]).assign(_form=forms.row)
    varying = {n for n in shared if is_sequence(n) or is_category(n)} - {*by, *keep}
    shared = distinct_records(shared, [n for n in shared if n not in varying])
    records = group_records(shared, by, shared["_form"], keep=keep, dated=dated)
    records = records.reset_index(drop=True)
    if forms.instrument.scores:
        warn_of_split_forms(forms, records[list(dict.fromkeys(by))], name)
    scorer = Scorer(forms, records[list(dict.fromkeys([*by, *keep]))])
    for code, score in forms.instrument.scores.items():
        with located(code):
            values = scorer.score(code)
        own = with_constants(values, PARAMCD=code, PARAM=score.name, PARCAT1=name)
        of_form = records.take(values.index).drop(columns=own.columns, errors="ignore")
        yield code, pd.concat([of_form, own], axis=1), scorer.parts[code].read


def _describe(
    instruments: Mapping[str, Instrument],
    by: Sequence[str],
    where: str | None,
    dated: Pick | None,
    dropped: Sequence[str],
    texts: Sequence[str],
) -> None:
    scores = {code: score for each in instruments.values() for code, score in each.scores.items()}
    rule = (
        f"A score is made from the item records with the same {in_words(by)}{where_phrase(where)}. "
        "In its rule a PARAMCD stands for the AVAL of that record."
    )
    describe("AVAL", rule, sources=["AVAL", "PARAMCD", *by])
    for name, instrument in instruments.items():
        own = f"PARAMCD in ({', '.join(map(as_literal, instrument.scores))})"
        records = own if instrument.scores else f"PARCAT1 = {as_literal(name)}"
        has_words = any(allowed.words for allowed in instrument.items.values())
        read = texts if has_words else ()
        said = Description("AVAL", items_rule(name, instrument), tuple(read), note=instrument.note)
        state(said.within(records))
        for code, score in instrument.scores.items():
            sources = [
                f"{name_of(table.source)}.{table.value}"
                for table in (score.lookup_table, score.weight_table)
                if table
            ]
            scope, rule = parameter_scope(code), score_rule(code, instrument)
            describe_where(scope, "AVAL", rule, sources=sources, note=score.note)
            if score.categories:
                labels = codelist_of("AVALCAT1", score.categories)
                rule = categories_rule(score)
                describe_where(
                    scope, "AVALCAT1", rule, sources=["AVAL"], type="text", codelist=labels
                )
    rule = "The instrument of an item or score, as the method of AVAL names it."
    describe("PARCAT1", rule, sources=["PARAMCD"], codelist=codelist_of("PARCAT1", instruments))
    if scores:
        _describe_scores(scores, dated)
    if dropped:
        describe_records(f"The item records of {in_words(dropped)} are left out once scored.")


def _describe_scores(scores: Mapping[str, Score], dated: Pick | None) -> None:
    describe_records(
        f"Scores are added for each form that has one of their items: {in_words(scores)}."
    )
    rule = "On scores, the code of the parameter that AVAL describes (see its method)."
    describe("PARAMCD", rule, codelist=codelist_of("PARAMCD", scores), origin="Assigned")
    names = codelist_of("PARAM", (score.name for score in scores.values()))
    describe("PARAM", "On scores, the decode of PARAMCD.", codelist=names, origin="Assigned")
    if dated:
        describe("ADT", f"On scores, the {dated} ADT of the form's items.", sources=["ADT"])
    describe(
        "NITEMS",
        "On scores, how many of the items that the rule in AVAL counts have an answer. "
        "A part that is itself a score counts its items.",
        sources=["AVAL"],
        type="integer",
        label="Number of Items Answered",
    )
    for end, (name, word) in enumerate({"SCALELO": "lowest", "SCALEHI": "highest"}.items()):
        stated = [f"{show_value(s.range[end])} for {code}" for code, s in scores.items() if s.range]
        describe(
            name,
            f"On scores, the {word} value that the rule in AVAL can give with every item "
            f"answered; missing if unknown.{f' Set to {in_words(stated)}.' if stated else ''}",
            sources=["PARAMCD"],
            label=f"{word.capitalize()} Possible Score",
        )
