"""The tables by visit of a given BDS dataset, and the records that they take."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import pandas as pd

from adam.errors import counted, some
from adam.frames.keys import distinct_records, repeats
from adamkit.draft.outputs import (
    MOST_ARMS_ACROSS,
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
_RANGES = ("LOW", "L", "NORMAL", "N", "HIGH", "H")
_LEAST_FLAGGED = 0.75
"""The share of visits that ANL01FL must cover, if it picks the record of each visit."""
_READ = (
    *("USUBJID", "PARAM", "PARAMCD", "ATPT", "BASETYPE", "AVISIT", "AVISITN", "AVAL", "CHG"),
    *("ABLFL", "ANL01FL", "DTYPE", "ANRIND", "BNRIND"),
)


@dataclass(frozen=True)
class _Choice:
    """Some records, the conditions that select them, and what a reader must be told of that."""

    data: pd.DataFrame
    conditions: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    def narrowed(self, kept: pd.Series, condition: str, note: str = "") -> Self:
        notes = (*self.notes, note) if note else self.notes
        return replace(
            self, data=self.data[kept], conditions=(*self.conditions, condition), notes=notes
        )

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
    name, parameter = keys["dataset"], first_filled(data, "PARAM", "PARAMCD")
    if not (parameter and has_numbers(data, "AVAL") and has(data, "AVISIT")):
        return [Review(f"{name} has NO table by visit: that takes PARAM, AVISIT and numbers in AVAL.")]
    data = data[[each for each in _READ if each in data]]
    outputs: list[Any] = []
    parts = list(_parts(_Choice(data).filled(parameter), parameter))
    for place, (part, by) in enumerate(parts, 1):
        chosen, guesses = _analysed(part, [*by, "AVISIT"])
        outputs.append(Review(" ".join([f"{name}:", *guesses])))
        if chosen.data.empty:
            continue
        own = f"{number}.{place}" if parts[1:] else number
        title = f"{subject}, by Time Point" if "ATPT" in by and parts[1:] else subject
        scope = " and ".join(filter(None, [keys.get("where"), part.where]))
        shared = {**keys, **({"where": scope} if scope else {})}
        values = by_visit(f"{own}.1", title, shared, chosen.data, [*by, "AVISIT"], chosen.where)
        values["footnotes"] += chosen.notes
        if baseline := _baseline(part.data, chosen.data, by):
            values["analyses"].insert(0, baseline)
            values["footnotes"].append("The baseline value is that of the record marked by ABLFL.")
        outputs += [values, *_shift(f"{own}.2", title, shared, chosen, by, arms)]
    return outputs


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


def _analysed(part: _Choice, by: list[str]) -> tuple[_Choice, list[str]]:
    """One record for each subject and visit, and the guesses that this took."""
    choice = _Choice(part.data[part.data["AVAL"].notna()]).filled("AVISIT")
    if "AVISIT is not missing" not in choice.conditions and part.data["AVISIT"].isna().any():
        choice = replace(choice, conditions=("AVISIT is not missing",))
    cell, guesses = ["USUBJID", *by], []
    visits = part.data["AVISIT"].dropna().unique()
    unscheduled = sorted(each for each in visits if _UNSCHEDULED.fullmatch(str(each)))
    if unscheduled:
        kept = ~choice.data["AVISIT"].isin(unscheduled)
        note = "Unscheduled visits are left out."
        choice = choice.narrowed(kept, _without(unscheduled, visits), note)
        guesses.append(note)

    share = _flagged_share(choice.data, cell)
    if flagged := share >= _LEAST_FLAGGED:
        kept = choice.data["ANL01FL"].isin(["Y"])
        choice = choice.narrowed(kept, "ANL01FL = 'Y'", "The records are those marked by ANL01FL.")
        guesses.append("ANL01FL is taken to mark the record that is analysed at each visit.")
    elif has(choice.data, "ANL01FL"):
        choice = replace(choice, notes=(*choice.notes, "Records count whatever their ANL01FL."))
        guesses.append(
            f"ANL01FL IS NOT USED: it marks only {share:.0%} of the visits after baseline, so it "
            "may pick a worst value or a period."
        )
    else:
        guesses.append("With no ANL01FL, every record of a visit is taken.")

    if has(choice.data, "DTYPE"):
        derived = choice.data["DTYPE"].notna()
        kinds = some(sorted(map(str, choice.data["DTYPE"][derived].unique())), 10)
        if flagged and not repeats(choice.data, cell).any():
            note = f"Imputed or derived records are included (DTYPE {kinds})."
            choice = replace(choice, notes=(*choice.notes, note))
            guesses.append(f"{note} For observed cases, add: DTYPE is missing.")
        else:
            note = f"Imputed or derived records are left out (DTYPE {kinds})."
            choice = choice.narrowed(~derived, "DTYPE is missing", note)
            guesses.append(note)

    if (repeated := repeats(choice.data, cell)).any():
        code = first_filled(choice.data, "PARAMCD", "PARAM")
        codes = sorted(map(str, choice.data[code][repeated].dropna().unique()))
        note = f"{some(codes, 20)} cannot be shown: a subject has several records at a visit."
        kept = ~choice.data[code].isin(codes) & choice.data[code].notna()
        rule = f"{among(code, codes, negated=True)} and {code} is not missing"
        choice = choice.narrowed(kept, rule, note)
        guesses.append(
            f"There is NO summary of {some(codes, 20)}, as nothing tells which of a visit's "
            f"records to take ({counted(repeated.sum(), 'record')}). State that in `where`."
        )
    elif choice.data.empty:
        guesses.append("That leaves no record, so there is NO table.")
    return choice, guesses


def _without(unscheduled: list[str], visits: Any) -> str:
    """A condition that holds for later data too, if one word tells these visits from the rest."""
    if unscheduled == sorted(each for each in visits if "UNSCH" in each.upper()):
        return "not upper(AVISIT) contains 'UNSCH'"
    return among("AVISIT", unscheduled, negated=True)


def _after_baseline(data: pd.DataFrame) -> pd.DataFrame:
    """The records of the visits at which most changes are known, if any are."""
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
    number: str, subject: str, keys: Entry, chosen: _Choice, by: list[str], arms: int
) -> list[Any]:
    if not all(has(chosen.data, n) and not has_numbers(chosen.data, n) for n in ("ANRIND", "BNRIND")):
        return []
    later = _after_baseline(chosen.data).dropna(subset=["ANRIND", "BNRIND"])
    if later.empty or not has_numbers(later, "AVISITN") or has_numbers(later, "AVISIT"):
        return []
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
        *(f"{each} is not missing" for each in ("AVAL", "BNRIND", "ANRIND")),
    ]
    counts = {"of": "ANRIND", "where": " and ".join(conditions), "by": [*by, "BNRIND"], "label": ""}
    layout: Entry = {"across": ["arm", "category"], "down": [*by, "BNRIND"]}
    if arms > MOST_ARMS_ACROSS or len(ranges) > len(_RANGES) / 2:
        layout = {"across": "category", "down": [*by, "arm", "BNRIND"]}
    keys = {**without_total(keys), "order": {"BNRIND": ranges, "ANRIND": ranges}, **layout}
    note = (
        f"Rows give the category at baseline, and columns that at {visit.strip()}. Percentages "
        "are of the row's subjects in the arm who have both."
    )
    title = f"{subject}: Shift from Baseline to {visit.strip()}"
    return [
        Review(f"The shift is to {visit.strip()}, taken for the last visit, and not to the worst."),
        table(number, title, keys, [{"counts": counts}], note, *chosen.notes),
    ]
