"""The tables by visit of a given BDS dataset, and the records that they take."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import pandas as pd

from adam.errors import count_of, some
from adam.frames.keys import distinct_records, repeats
from adamkit.draft.outputs import (
    by_visit,
    first_filled,
    has,
    has_numbers,
    mean_line,
    table,
    without_total,
)
from adamkit.draft.page import Entry, Review, among, literal

_UNSCHEDULED = re.compile(r"(?i).*(unsch|unplanned).*|\s*\.\s*")
_FINAL = re.compile(r"(?i).*\b(end of (treatment|study)|endpoint|last|final|eot|eos)\b.*")
_AT_LIMIT = re.compile(r".*(LO[QD]|BLQ).*")
"""The DTYPE of an observed result that was beyond a limit of its assay."""
_RANGES = ("LOW", "L", "NORMAL", "N", "HIGH", "H")
_MOST_CELLS_ACROSS = 6
_LEAST_FLAGGED = 0.75
"""The share of visits that ANL01FL must cover, if it picks the record of each visit."""
_TEXTS = (
    *("USUBJID", "PARAM", "PARAMCD", "ATPT", "BASETYPE", "AVISIT", "AVALC"),
    *("ABLFL", "ANL01FL", "DTYPE", "ANRIND", "BNRIND"),
)
_NUMBERS = ("AVISITN", "AVAL", "CHG")


@dataclass(frozen=True)
class _Choice:
    """Some records, the conditions that select them, and what a reader must be told of that."""

    data: pd.DataFrame
    conditions: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    """For the table's footnotes."""
    guesses: tuple[str, ...] = ()
    """For the study's author."""

    def narrowed(self, kept: pd.Series, condition: str) -> Self:
        return replace(self, data=self.data[kept], conditions=(*self.conditions, condition))

    def told(self, note: str, guess: str = "") -> Self:
        notes = (*self.notes, note) if note else self.notes
        return replace(self, notes=notes, guesses=(*self.guesses, guess or note))

    def filled(self, name: str) -> Self:
        present = self.data[name].notna()
        return self if present.all() else self.narrowed(present, f"{name} is not missing")

    @property
    def where(self) -> str:
        return " and ".join(self.conditions)


def visit_tables(
    number: str, subject: str, keys: Entry, data: pd.DataFrame, arms: int
) -> list[Any]:
    """`data` are the records that `keys` select. With no table, there is a Review that says why."""
    texts = [each for each in _TEXTS if has(data, each) and not has_numbers(data, each)]
    data = data[[*texts, *(each for each in _NUMBERS if has_numbers(data, each))]]
    name, parameter = keys["dataset"], first_filled(data, "PARAM", "PARAMCD")
    if not (parameter and "AVAL" in data and "AVISIT" in data):
        return [Review(f"{name} has NO table: one takes PARAM, AVISIT and numbers in AVAL.")]
    outputs: list[Any] = []
    whole = _Choice(data).filled(parameter)
    if coded := _coded_parameters(whole.data, parameter):
        text = (
            f"{name} has NO summary of {some(coded, 10)}, whose AVAL only codes the words in AVALC."
        )
        outputs.append(Review(text))
        whole = whole.narrowed(
            ~whole.data[parameter].isin(coded), among(parameter, coded, negated=True)
        )
    parts = list(_parts(whole, parameter))
    for place, (part, by) in enumerate(parts, 1):
        chosen = _analysed(part, [*by, "AVISIT"])
        own_conditions = " and ".join(part.conditions[len(whole.conditions) :])
        lead = f"{name} where {own_conditions}:" if own_conditions else f"{name}:"
        guesses = " ".join([lead, *chosen.guesses])
        if chosen.data.empty:
            outputs.append(Review(f"{guesses} That leaves no record, so there is NO table."))
            continue
        outputs.append(Review(guesses))
        own = f"{number}.{place}" if parts[1:] else number
        title = f"{subject}, by Time Point" if "ATPT" in by and parts[1:] else subject
        scope = " and ".join(filter(None, [keys.get("where"), part.where]))
        shared = {**keys, **({"where": scope} if scope else {})}
        values = by_visit(f"{own}.1", title, shared, chosen.data, [*by, "AVISIT"], chosen.where)
        values["footnotes"] += chosen.notes
        if baseline := _baseline(part.data, chosen.data, by):
            values["analyses"].insert(0, baseline)
            values["footnotes"].append(
                "The baseline value is that of the record marked by ABLFL, of any visit or type."
            )
        outputs += [values, *_shift(f"{own}.2", title, shared, part, by, arms)]
    return outputs


def _coded_parameters(data: pd.DataFrame, parameter: str) -> list[str]:
    """Those whose every result is a word, such as a response, so that a mean says nothing."""
    if "AVALC" not in data:
        return []
    results = distinct_records(data[data["AVAL"].notna()], [parameter, "AVALC"])
    words = [each for each in results["AVALC"].dropna().unique() if each.strip()[:1].isalpha()]
    return sorted({*results[parameter]} - {*results[parameter][~results["AVALC"].isin(words)]})


def _parts(whole: _Choice, parameter: str) -> Iterator[tuple[_Choice, list[str]]]:
    """The records of each table, and what it groups them by, which cannot be missing on any."""
    parts = [(whole, [parameter])]
    for name in ("ATPT", "BASETYPE"):
        divided = []
        for part, by in parts:
            data = part.data
            divides = has(data, name) and (
                name == "ATPT" or repeats(distinct_records(data, [*by, name]), by).any()
            )
            divided.append((part.filled(name), [*by, name]) if divides else (part, by))
            if divides and data[name].isna().any():
                divided.append((part.narrowed(data[name].isna(), f"{name} is missing"), by))
        parts = divided
    return ((part, by) for part, by in parts if has(part.data, "AVAL"))


def _analysed(part: _Choice, by: list[str], value: str = "AVAL") -> _Choice:
    """One record with a value for each subject and visit."""
    cell, choice = ["USUBJID", *by], _scheduled(part.data)
    if value == "AVAL" and "AVALC" in choice.data:
        choice = _telling_of_words(choice, by[0])
    # Each line of a table has this condition of its own.
    choice = replace(choice, data=choice.data[choice.data[value].notna()])
    share = _flagged_share(choice.data, cell)
    if flagged := share >= _LEAST_FLAGGED:
        kept = choice.data["ANL01FL"].isin(["Y"])
        later = _after_baseline(choice.data)
        marked = later[by[0]][later["ANL01FL"].isin(["Y"])]
        if unmarked := some(sorted({*later[by[0]].unique()} - {*marked.unique()}), 10):
            choice = choice.told(
                f"No visit of {unmarked} after baseline is marked for analysis.",
                f"The table LEAVES OUT the visits of {unmarked}, which ANL01FL never marks.",
            )
        choice = choice.narrowed(kept, "ANL01FL = 'Y'").told(
            "The records are those marked by ANL01FL.",
            "ANL01FL is taken to mark the record that is analysed at each visit.",
        )
    elif "ANL01FL" in choice.data:
        choice = choice.told(
            "Records count whatever their ANL01FL.",
            f"ANL01FL IS NOT USED: it marks {share:.0%} of the visits after baseline, so it "
            "may pick a worst value, a period or other records.",
        )
    else:
        choice = choice.told("", "With no ANL01FL, every record of a visit is taken.")
    if has(choice.data, "DTYPE"):
        choice = _with_derived_settled(choice, cell, flagged)
    return _without_repeats(choice, cell)


def _scheduled(data: pd.DataFrame) -> _Choice:
    choice = _Choice(data).filled("AVISIT")
    visits = choice.data["AVISIT"].unique()
    if unscheduled := sorted(each for each in visits if _UNSCHEDULED.fullmatch(each)):
        kept = ~choice.data["AVISIT"].isin(unscheduled)
        choice = choice.narrowed(kept, _without(unscheduled, visits))
        choice = choice.told("Unscheduled visits are left out.")
    return choice


def _telling_of_words(choice: _Choice, parameter: str) -> _Choice:
    """A result such as >55 has no AVAL, and the mean of the others is biased."""
    data = choice.data
    is_numeric = data[parameter].isin(data[parameter][data["AVAL"].notna()].unique())
    if not (lost := is_numeric & data["AVAL"].isna() & data["AVALC"].notna()).any():
        return choice
    names = some(sorted(data[parameter][lost].unique()), 10)
    return choice.told(
        f"Results of {names} that are in words or beyond a limit are left out.",
        f"The means of {names} LEAVE OUT {count_of(lost.sum(), 'result')} with AVALC and no AVAL, "
        f"such as {data['AVALC'][lost].iloc[0]}.",
    )


def _with_derived_settled(choice: _Choice, cell: list[str], flagged: bool) -> _Choice:
    """Records with a DTYPE count if they are flagged and stand alone, or average the others."""
    data = choice.data
    derived, averages = data["DTYPE"].notna(), data["DTYPE"].isin(["AVERAGE"])
    cells = len(distinct_records(data[~derived], cell))
    if repeats(data[~derived], cell).any() and averages.sum() == cells:
        choice = choice.narrowed(averages, "DTYPE = 'AVERAGE'")
        return choice.told("A subject's value at a visit is the average of its records.")
    at_limit = data["DTYPE"].isin(
        [each for each in data["DTYPE"].dropna().unique() if _AT_LIMIT.fullmatch(each)]
    )
    unwanted = derived & (repeats(data, cell) | ~(at_limit | flagged))
    if kinds := sorted(data["DTYPE"][unwanted].unique()):
        kept = ~data["DTYPE"].isin(kinds)
        condition = "DTYPE is missing"
        if (kept & derived).any():
            condition = f"({condition} or {among('DTYPE', kinds, negated=True)})"
        choice = choice.narrowed(kept, condition)
        choice = choice.told(f"Records with DTYPE {some(kinds, 10)} are left out.")
    if kinds := sorted(choice.data["DTYPE"].dropna().unique()):
        note = f"Imputed or derived records are included (DTYPE {some(kinds, 10)})."
        choice = choice.told(note, f"{note} For observed cases, add: DTYPE is missing.")
    return choice


def _without_repeats(choice: _Choice, cell: list[str]) -> _Choice:
    data, parameter = choice.data, cell[1]
    if not (repeated := repeats(data, cell)).any():
        return choice
    code = "PARAMCD" if "PARAMCD" in data and data["PARAMCD"].notna().all() else parameter
    codes = sorted(data[code][repeated].unique())
    named = some(codes, 20)
    return choice.narrowed(~data[code].isin(codes), among(code, codes, negated=True)).told(
        f"Visits of {named} are left out, as a subject has several records at one.",
        f"There is NO summary of {named}, as nothing tells which of a visit's records to take "
        f"({count_of(repeated.sum(), 'record')}). State that in `where`.",
    )


def _without(unscheduled: list[str], visits: Iterable[str]) -> str:
    """A condition that holds for later data too, if one word tells these visits from the rest."""
    if unscheduled == sorted(each for each in visits if "UNSCH" in each.upper()):
        return "not upper(AVISIT) contains 'UNSCH'"
    return among("AVISIT", unscheduled, negated=True)


def _after_baseline(data: pd.DataFrame) -> pd.DataFrame:
    """The records of the visits that follow the one at which baselines usually are."""
    later = data[~data["ABLFL"].isin(["Y"])] if "ABLFL" in data else data
    if has_numbers(data, "AVISITN") and has(data, "ABLFL"):
        usual = data["AVISITN"][data["ABLFL"].isin(["Y"])].median()
        return later[~(later["AVISITN"] <= usual)]
    return later


def _flagged_share(data: pd.DataFrame, cell: list[str]) -> float:
    if not has(data, "ANL01FL"):
        return 0.0
    later = _after_baseline(data)
    later = data if later.empty else later
    flagged = later[later["ANL01FL"].isin(["Y"])]
    return len(distinct_records(flagged, cell)) / len(distinct_records(later, cell))


def _baseline(data: pd.DataFrame, chosen: pd.DataFrame, by: list[str]) -> Entry | None:
    """A line of its own, where the visits that are shown lack some of the baseline records."""
    if "ABLFL" not in data:
        return None
    records = data[data["ABLFL"].isin(["Y"]) & data["AVAL"].notna()]
    if records.index.isin(chosen.index).all() or repeats(records, ["USUBJID", *by]).any():
        return None
    return mean_line("AVAL", "Baseline value", by, "ABLFL = 'Y'")


def _shift(
    number: str, subject: str, keys: Entry, part: _Choice, by: list[str], arms: int
) -> list[Any]:
    if not {"ANRIND", "BNRIND", "AVISITN"} <= set(part.data):
        return []
    chosen = _analysed(part, [*by, "AVISIT"], "ANRIND")
    later = _after_baseline(chosen.data).dropna(subset=["ANRIND", "BNRIND"])
    visits = list(later.groupby("AVISIT")["AVISITN"].min().dropna().sort_values().index)
    timed = later["AVISIT"][later["DTYPE"].isna()] if "DTYPE" in later else later["AVISIT"]
    finals = [each for each in visits if _FINAL.fullmatch(each)]
    if not (candidates := finals or [each for each in visits if each in set(timed.unique())]):
        return []
    visit = candidates[-1]
    found = {*later["ANRIND"].unique(), *later["BNRIND"].unique()}
    ranges = sorted(found, key=lambda each: ((*_RANGES, each.upper()).index(each.upper()), each))
    conditions = [
        *chosen.conditions,
        f"AVISIT = {literal(visit)}",
        *(f"{each} is not missing" for each in ("BNRIND", "ANRIND")),
    ]
    counts = {"of": "ANRIND", "where": " and ".join(conditions), "by": [*by, "BNRIND"], "label": ""}
    layout: Entry = {"across": ["arm", "category"], "down": [*by, "BNRIND"]}
    if arms * len(ranges) > _MOST_CELLS_ACROSS:
        layout = {"across": "category", "down": [*by, "arm", "BNRIND"]}
    keys = {**without_total(keys), "order": {"BNRIND": ranges, "ANRIND": ranges}, **layout}
    note = (
        f"Rows give the category at baseline, and columns that at {visit.strip()}. Percentages "
        "are of the row's subjects in the arm who have both."
    )
    title = f"{subject}: Shift from Baseline to {visit.strip()}"
    guess = f"The shift is to {visit.strip()}, taken for the last visit, and not to the worst."
    shown = later[by[0]][later["AVISIT"].isin([visit])]
    if absent := some(sorted({*later[by[0]].unique()} - {*shown.unique()}), 10):
        note += f" There is no result of {absent} at that visit."
        guess += f" It LEAVES OUT {absent}, with no result there."
    return [
        Review(guess),
        table(number, title, keys, [{"counts": counts}], note, *chosen.notes),
    ]
