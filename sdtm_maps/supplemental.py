"""Merge a SUPP-- dataset into its domain: a variable for each QNAM, and the same rows."""

import pandas as pd

from adam.errors import DataError, Problem, collecting, some, suggest
from adam.frames.columns import TEXT
from adam.frames.keys import by_value
from adam.io.reading import bad_values, show_rows
from adam.io.spelling import parse_numbers, to_text
from adam.metadata import Variable
from sdtm_maps.mapping import MappedDomain, convert_columns
from sdtm_maps.source import Source
from sdtm_maps.withholding import Withholder

_REQUIRED = ("USUBJID", "QNAM", "QVAL")
_OPTIONAL = ("RDOMAIN", "IDVAR", "IDVARVAL", "QLABEL")


def merge(
    parent: MappedDomain,
    supplement: MappedDomain,
    source: Source,
    problems: list[Problem],
    withholder: Withholder | None,
) -> None:
    """Add the qualifiers to `parent`, converted as `source` says."""
    taken = withholder.take_qualifiers(supplement) if withholder else []
    records = _records(supplement)
    DataError.raise_any(_record_problems(records, parent))
    links = _links(records, parent)
    rows = parent.columns["USUBJID"][1].index
    qualifiers = MappedDomain(parent.domain, supplement.path)
    for name, group in records.groupby("QNAM"):
        label = next(iter(group["QLABEL"].dropna()), "")
        variable = Variable(name, label, sources=(f"{supplement.domain}.QVAL",))
        qualifiers.columns[name] = variable, group["QVAL"].rename(name)
    if withholder:
        qualifiers.secret = withholder.secret_qualifiers(qualifiers)
        withholder.add_stand_ins(parent, taken, source)
    convert_columns(qualifiers, source, problems)
    for name, (variable, values) in qualifiers.columns.items():
        link = links[links["QNAM"] == name]
        merged = values.loc[link["record"]].set_axis(link["row"]).reindex(rows)
        parent.columns[name] = variable, merged
    parent.unusable |= qualifiers.unusable


def _records(supplement: MappedDomain) -> pd.DataFrame:
    columns = supplement.columns
    DataError.raise_any(
        Problem(f"There is no variable {name}.", remedy=suggest(name, columns))
        for name in _REQUIRED
        if name not in columns
    )
    text = {name: to_text(values, variable.type) for name, (variable, values) in columns.items()}
    records = pd.DataFrame(text).reindex(columns=[*_REQUIRED, *_OPTIONAL]).astype(TEXT)
    return records.assign(
        IDVARVAL=_stripped(records["IDVARVAL"]),  # SAS's PUT aligns a number to the right
        **{
            name: by_value(records[name], lambda each: each.str.strip().str.upper())
            for name in ("RDOMAIN", "IDVAR", "QNAM")
        },
    )


def _stripped(text: pd.Series) -> pd.Series:
    return by_value(text, lambda each: each.str.strip())


def _record_problems(records: pd.DataFrame, parent: MappedDomain) -> list[Problem]:
    domain, names = parent.domain, records["QNAM"]
    unknown = records["IDVAR"].dropna()
    unknown = unknown[~unknown.isin(list(parent.columns))]
    problems = [
        *bad_values(
            records["RDOMAIN"][~records["RDOMAIN"].fillna(domain).isin([domain, domain[:2]])],
            f"RDOMAIN is not {domain}",
            "Move these rows to their own SUPP-- dataset.",
        ),
        *bad_values(
            names[names.isin(list(parent.columns))],
            f"QNAM is already a variable of {domain}",
            f"Change the QNAM, or `rename` the variable of {domain}.",
        ),
        *bad_values(unknown, f"IDVAR is not a variable of {domain}", "Correct it."),
    ]
    incomplete = {
        "USUBJID or QNAM is missing.": records["USUBJID"].isna() | names.isna(),
        "Only one of IDVAR and IDVARVAL is filled.": (
            records["IDVAR"].isna() != records["IDVARVAL"].isna()
        ),
    }
    problems += [
        Problem(cause, show_rows(records.index[rows]), "Fill it in.")
        for cause, rows in incomplete.items()
        if rows.any()
    ]
    labels = records[["QNAM", "QLABEL"]].dropna().drop_duplicates()
    for name, group in labels[labels["QNAM"].duplicated(keep=False)].groupby("QNAM"):
        problems += bad_values(group["QLABEL"], f"{name} has several labels", "Use one QLABEL.")
    return problems


def _links(records: pd.DataFrame, parent: MappedDomain) -> pd.DataFrame:
    """Each `record` of the supplement with its QNAM and each `row` of the parent it qualifies."""
    problems: list[Problem] = []
    found = [pd.DataFrame({"record": [], "row": []}, dtype="int64")]
    for idvar, group in records.groupby(records["IDVAR"].fillna("")):
        with collecting(problems):
            found.append(_matches(group, parent, idvar))
    DataError.raise_any(problems)
    links = pd.concat(found, ignore_index=True)
    links["QNAM"] = records["QNAM"].loc[links["record"]].array

    def problem(chosen: pd.Series, cause: str, remedy: str) -> list[Problem]:
        bad = records[chosen]
        first = bad.head(5)[["USUBJID", "IDVAR", "IDVARVAL", "QNAM"]].fillna("")
        first["IDVARVAL"] = first["IDVARVAL"].mask(first["IDVAR"].isin(list(parent.withheld)), "")
        shown = [" ".join(filter(None, row)) for row in first.to_numpy().tolist()]
        cause = f"{cause}: {some(shown, total=len(bad))}."
        return [Problem(cause, show_rows(bad.index), remedy)] if len(bad) else []

    repeated = links.loc[links.duplicated(["row", "QNAM"], keep=False), "record"]
    DataError.raise_any(
        problem(
            ~records.index.isin(links["record"]),
            f"These qualifiers match no row of {parent.domain}",
            "Correct USUBJID or IDVARVAL, or remove them.",
        )
        + problem(
            records.index.isin(repeated),
            f"These qualifiers give one row of {parent.domain} the same QNAM twice",
            "Keep one of each.",
        )
    )
    return links


def _matches(records: pd.DataFrame, parent: MappedDomain, idvar: str) -> pd.DataFrame:
    left = {"subject": records["USUBJID"]}
    right = {"subject": parent.columns["USUBJID"][1]}
    if idvar:
        variable, values = parent.withheld.get(idvar) or parent.columns[idvar]
        values = values.loc[right["subject"].index] if idvar in parent.withheld else values
        if variable.type in ("integer", "float"):
            left["id"], right["id"] = parse_numbers(records["IDVARVAL"], ".", parent.path), values
        else:
            left["id"], right["id"] = (
                records["IDVARVAL"],
                _stripped(to_text(values, variable.type)),
            )
    sides = [
        pd.DataFrame(side).dropna().rename_axis(name).reset_index()
        for side, name in ((left, "record"), (right, "row"))
    ]
    return sides[0].merge(sides[1], on=list(left))[["record", "row"]]
