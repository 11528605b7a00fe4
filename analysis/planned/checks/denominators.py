"""What percentages of the analysis set are of, where a reader could take them for a subgroup's."""

import re
from collections.abc import Sequence

from adam.expression import variables_in
from adam.expression.syntax import names_in, walk
from adam.frames.keys import distinct_records, repeats
from adam.warning import warn
from analysis.planned.core.records import Records, Restriction
from analysis.planned.core.subgroups import (
    OCCASION,
    conjuncts,
    is_of_subjects,
    matches_column,
    meeting_all,
    restrictions,
)

_CHARACTERISTIC = re.compile(
    r"SEXN?|A?AGE|AGEGR\d+N?|RACEN?|RACEGR\d+N?|ETHNICN?|SITEID|SITEGR\d+N?|COUNTRY|REGION\d+N?"
    r"|STRAT\w+|\w+BL|\w*BLGR\d+N?"
)
"""Known before treatment, so a condition on one names a subgroup and never an event."""
_EVENT = re.compile(r"DTH\w+|DC[ST]REASP?")
_BASELINE = re.compile(r"BASE\w*|BNRIND|BTOXGR\w*")
_BASELINE_VALUE = re.compile(r"BASEC?|BASECAT\d|BNRIND|BTOXGR\w*")
_PERIOD = ("APERIOD", "APERIODC")
_ENOUGH_SUBJECTS = 3


def subgroup_restrictions(records: Records) -> list[Restriction]:
    """The parts of `where` that can only name a subgroup."""
    return [r for r in restrictions(records) if all(map(_CHARACTERISTIC.fullmatch, r.variables))]


def doubtful_restrictions(records: Records, by: Sequence[str]) -> list[Restriction]:
    """The parts of `where` that may name a subgroup, and that `by` does not account for."""
    found = subgroup_restrictions(records) if records.is_of_adsl else restrictions(records)
    return [
        each
        for each in found
        if not {*each.variables} <= {*by, *records.lent}
        and not all(map(_EVENT.fullmatch, each.variables))
    ]


def variables_of(parts: Sequence[Restriction]) -> list[str]:
    return list(dict.fromkeys(name for part in parts for name in part.variables))


def labels_of(records: Records, names: Sequence[str]) -> str:
    variables = {**records.variables, **records.population.adsl.variables}
    return " and ".join(variables[name].label or name for name in names)


def denominator_notes(
    records: Records, by: Sequence[str], ignored: Sequence[Restriction]
) -> list[str]:
    """`ignored` are the restrictions that narrow the counts and not their denominators."""
    notes = []
    if subgroups := [name for name in by if name in records.population.adsl.data]:
        names = labels_of(records, subgroups)
        notes.append(f"Percentages by {names} are of the subjects in each subgroup.")
    if others := _possible_subgroups(records, by):
        names = labels_of(records, others)
        whole = "subgroup" if subgroups else "arm"
        notes.append(f"Percentages by {names} are of the whole {whole}, and not of each group.")
    if ignored:
        names = labels_of(records, variables_of(ignored))
        notes.append(f"The condition on {names} narrows the counts, and not their denominators.")
    return notes


def _possible_subgroups(records: Records, by: Sequence[str]) -> list[str]:
    """The variables that ADSL lacks, though no subject has two of their values."""
    return [
        name
        for name in by
        if name not in records.population.adsl.data
        and not OCCASION.fullmatch(name)
        and not repeats(distinct_records(records.data, ["USUBJID", name]), ["USUBJID"]).any()
    ]


def warn_of_ignored(records: Records, ignored: Sequence[Restriction], otherwise: str) -> None:
    remedy = f"For a subgroup, use by, or declare an analysis set with this condition. {otherwise}"
    _warn_of_others(records, ignored, "are still in the denominators", remedy)


def warn_of_imputed(records: Records) -> None:
    """A condition on USUBJID is how a study sets a subject's values aside, to be imputed."""
    settled = [("USUBJID",), *(each.variables for each in subgroup_restrictions(records))]
    others = [each for each in restrictions(records) if each.variables not in settled]
    remedy = "To leave them out, declare an analysis set with this condition."
    _warn_of_others(records, others, "are imputed and analysed too", remedy)


def _warn_of_others(
    records: Records, ignored: Sequence[Restriction], fate: str, remedy: str
) -> None:
    if not ignored:
        return
    names, places = variables_of(ignored), records.population.members.index.unique()
    warn(
        "denominator",
        f"where keeps only some subjects, by {' and '.join(names)}, but the others {fate}.",
        remedy,
        records=records.subjects.loc[places[~meeting_all(records, ignored)[places]]],
        variables=names,
        counted_in="subject",
    )


def warn_of_groups(records: Records, by: Sequence[str], otherwise: str) -> None:
    """Warn of `by` groups that hold some of the subjects, if their denominator is the whole arm."""
    for name in _possible_subgroups(records, by):
        twin = _twin_in_adsl(records, name)
        if twin or _describes_subjects(records, name):
            mend = f"Use {twin}, which has the same values" if twin else f"Add {name} to ADSL"
            warn(
                "denominator",
                f"{name} has one value for each subject, but ADSL lacks it, "
                "so the percentages in each of its groups are of the whole arm.",
                f"{mend}. {otherwise}",
                variables=[name],
            )
    _warn_of_baseline_subgroup(records)
    named = [*by, *variables_in(records.selection.where)]
    periods = [name for name in _PERIOD if name in named and name not in records.subjects]
    if records.population.is_crossover and periods and _splits_periods(records, periods[0], by):
        warn(
            "denominator",
            f"The records are those of single periods ({periods[0]}), "
            "but the percentages are of the subjects who had the arm in any period.",
            f"Declare an analysis set with one period's treatment variable. {otherwise}",
            variables=periods,
        )


def _warn_of_baseline_subgroup(records: Records) -> None:
    """`where: BASE >= 8` chooses subjects, though it is no condition on ADSL."""
    for part in conjuncts(records.selection.where):
        names = names_in(part)
        is_of_baseline = names and all(_BASELINE_VALUE.fullmatch(name) for name in names)
        if is_of_baseline and not any(node.kind == "is missing" for node in walk(part)):
            warn(
                "denominator",
                f"where keeps only some subjects, by {' and '.join(names)}, but the others are "
                "still in the denominators.",
                "For percentages of that subgroup, use denominator: observed. If the whole arm is "
                "meant, put the condition in `having`.",
                variables=names,
            )


def _splits_periods(records: Records, name: str, by: Sequence[str]) -> bool:
    """A condition such as APERIOD >= 1 keeps every period."""
    if name in by:
        return True
    return bool(records.data[name].nunique() == 1 < records.unselected[name].nunique())


def warn_of_disagreement(records: Records, by: Sequence[str]) -> None:
    for name in by:
        if name in records.population.adsl.data and not is_of_subjects(records, name):
            warn(
                "denominator",
                f"{name} in {records.dataset.name} differs from {name} in ADSL, "
                "so the counts and their denominators are of different subgroups.",
                "Copy the variable from ADSL, or give one of them another name.",
                variables=[name],
            )


def _twin_in_adsl(records: Records, name: str) -> str | None:
    values = set(records.data[name].unique())
    # Two flags or two numbers of a few subjects may well agree by chance.
    if records.variables[name].type != "text" or len(values) < 2 or values == {"Y", "N"}:
        return None
    columns = records.population.adsl.data.items()
    return next((str(n) for n, column in columns if matches_column(records, name, column)), None)


def _describes_subjects(records: Records, name: str) -> bool:
    """Whether it stays the same in enough subjects with several records to be no chance."""
    if _BASELINE.fullmatch(name):
        return False  # a shift table's percentages are often of the whole arm
    several = records.data[repeats(records.data, ["USUBJID"]).to_numpy()]
    subjects = distinct_records(several, ["USUBJID", name])[name].value_counts()
    return bool((subjects >= _ENOUGH_SUBJECTS).sum() > 1)
