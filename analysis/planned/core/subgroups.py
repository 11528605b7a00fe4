"""The subjects of the set whom a group of records stands for, including those who have none."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from adam.expression import clauses, select
from adam.expression.literals import without_literal_checks
from adam.expression.syntax import Node, names_in, parse
from adam.frames.columns import compact
from adam.frames.keys import distinct_records, positions_in
from adam.results import Level
from analysis.planned.core.criteria import Mask
from analysis.planned.core.population import Group
from analysis.planned.core.records import Records, Restriction
from analysis.planned.core.statistics import COUNTED, THEIRS, RecordsUsed
from analysis.planned.core.subsets import Subset

PARAMETER = re.compile(r"PARAM(CD|N)?|PARCAT\dN?|\w\wTEST(CD)?")
PERIOD = re.compile(r"AVISITN?|VISIT(NUM)?|APERIODC?|APHASEN?|EPOCH|BASETYPE")
OCCASION = re.compile(rf"{PARAMETER.pattern}|{PERIOD.pattern}|ATPTN?|\w\wTPT(NUM)?")
"""The variables that say what was assessed and when. Every subject can have each value."""
_USABLE = re.compile(
    rf"{OCCASION.pattern}|ADY|ADTM?|TRT[SE]DTM?|DTYPE|(ANL\d\d|ABL|APOBL|ONTRT|LVOT|\w+[RP])FL"
)
"""Those that choose the record to analyse, whatever its result."""
NOT_ABSENT = "Missing counts the records that have no value, and not the subjects with no record."


def conjuncts(condition: str | Node | None) -> list[Node]:
    """The parts of a condition that must all hold."""
    if not condition:
        return []
    return clauses.conjuncts(parse(condition) if isinstance(condition, str) else condition)


def holds(data: pd.DataFrame, part: Node) -> Mask:
    with without_literal_checks():  # the whole condition has been checked
        return np.asarray(select(data, part), bool)


def restrictions(records: Records) -> list[Restriction]:
    """The parts of `where` that leave some subjects of the set out."""
    found = []
    for part in conjuncts(records.selection.where):
        names = tuple(dict.fromkeys(names_in(part)))
        if names and all(name in records.subjects for name in names):
            if not all(is_of_subjects(records, name) for name in names):
                continue
            meets = holds(records.subjects, part)
            if not meets[records.population.members.index].all():
                found.append(Restriction(names, meets))
    return found


def meeting_all(records: Records, parts: Iterable[Restriction]) -> Mask:
    everyone = np.ones(len(records.subjects), bool)
    return np.asarray(np.logical_and.reduce([everyone, *(part.meets for part in parts)]))


def eligible(records: Records) -> Mask:
    """By position in ADSL, the subjects whose records `where` could select."""
    return meeting_all(records, restrictions(records))


def is_of_subjects(records: Records, name: str) -> bool:
    """Whether the variable is known for every subject, and the records have the same values."""
    if name not in records.subjects:
        return False
    if name == "USUBJID" or name not in records.dataset.data or records.is_of_adsl:
        return True
    return matches_column(records, name, records.subjects[name])


def matches_column(records: Records, name: str, column: pd.Series) -> bool:
    """Whether each record's value is that of its subject in this column of ADSL."""
    if compact(column).dtype != compact(records.data[name]).dtype:
        return False
    pairs = distinct_records(records.data, ["USUBJID", name])
    theirs = column.take(positions_in(records.subjects, pairs, ["USUBJID"]))
    ours, theirs = (compact(each).reset_index(drop=True) for each in (pairs[name], theirs))
    return bool(ours.equals(theirs))


def expects_records(records: Records) -> bool:
    """Whether a subject with no record lacks an assessment. One with no adverse event does not."""
    dataset = records.dataset
    is_assessed = "PARAMCD" in dataset.variables or "AVISIT" in dataset.variables
    return is_assessed and dataset.kind not in ("ADSL", "OCCDS", "AE")


def expected_subjects(records: Records, by: Sequence[str]) -> list[Restriction] | None:
    """What the subjects meet who should have a record in each `by` group, if that can be told.

    It cannot where a result or a crossover's period decides to which group a subject belongs.
    """
    if not expects_records(records):
        return None
    parts = conjuncts(records.selection.where)
    tested = [name for part in parts if not _asks_for_a_value(part) for name in names_in(part)]
    if records.population.is_crossover and any(map(PERIOD.fullmatch, [*by, *tested])):
        return None
    if set(by) & set(records.lent):
        return None
    known = all(OCCASION.fullmatch(name) or is_of_subjects(records, name) for name in by)
    known &= all(_USABLE.fullmatch(name) or is_of_subjects(records, name) for name in tested)
    return restrictions(records) if known else None


def _asks_for_a_value(part: Node) -> bool:
    return part.kind == "not" and part.operands[0].kind == "is missing"


def missing_values(
    records: Records, part: Subset, group: Group, name: str, expected: Sequence[Restriction] | None
) -> tuple[int, list[RecordsUsed]]:
    """How many of the group lack a value in this `by` group, and who they are."""
    own = part.of(group)
    blank = own.at(Level("category", name, "", ""))
    if expected is None:
        return len(blank), [blank.use(COUNTED)]
    members, known = records.members(group, part.levels, expected), own.filled(name)
    lacking = members.lacking(known, f"the subject has no {name}")
    return len(members) - len(known), [lacking.use(COUNTED, by_subject=True), blank.use(THEIRS)]


def caveats_of_missing(records: Records, expected: Sequence[Restriction] | None) -> tuple[str, ...]:
    """What a count of missing values must say, if subjects with no record are not in it."""
    if expected is not None or not expects_records(records):
        return ()
    subjects = records.members(None, (), restrictions(records)).distinct("USUBJID")
    return (NOT_ABSENT,) if len(subjects) > records.data["USUBJID"].nunique() else ()


def split_set(records: Records, by: Sequence[str]) -> Iterator[Subset]:
    """As `Records.groups`, and also each subgroup of the set that has no record."""
    found = list(records.groups(by))
    names = [name for name in by if name not in records.lent and is_of_subjects(records, name)]
    if not names:
        yield from found
        return
    # A condition on another variable chooses who is counted, and not which subgroups are shown.
    chosen = meeting_all(records, (r for r in restrictions(records) if {*r.variables} & {*names}))
    places = records.population.members.index.unique()
    in_set = replace(
        records, data=records.subjects.loc[places[chosen[places]]].dropna(subset=names)
    )
    rest = [name for name in by if name not in names]
    ranks = {
        name: {level: n for n, level in enumerate(source.categories(name, "by"))}
        for name in by
        for source in [in_set if name in names else records]
    }
    others = {tuple(lv for lv in part.levels if lv.variable in rest) for part in found}
    groups = [
        tuple(sorted([*subgroup.levels, *other], key=lambda level: by.index(level.variable)))
        for subgroup in in_set.groups(names)
        for other in (others if rest else [()])
    ]
    parts = {part.levels: part for part in found}
    for levels in sorted(groups, key=lambda each: [ranks[lv.variable][lv] for lv in each]):
        yield parts[levels] if levels in parts else records.all.at(*levels)
