"""Checks of flags, dates and coded pairs, which hold in every dataset."""

import re
from collections.abc import Iterator

import pandas as pd

from adam.metadata import Dataset
from adam.schema.rules import (
    NUMERIC,
    OCCURRENCE_KINDS,
    PARAMETER_KINDS,
    Prohibition,
    absent,
    check,
    checks_in,
    differs,
    filled_only_with,
    has,
    names_matching,
    one_to_one,
    only_values,
    present,
    readable,
)
from adam.standards import standard_codelist, standard_variable
from adam.standards.variables import TOLERATED

# The numeric companions whose names are not simply the text variable's with an N.
_SHORTENED = {
    r"(AVAL|BASE|PCHG|BCHG)CA(\d)N": r"\1CAT\2",
    r"PBCHGC(\d)N": r"PBCHGCA\1",
    r"(MCRIT\d)MN": r"\1ML",
}
_SAME_FOR_ALL_PARAMETERS = r".*GR\d+|TR.*|TSEQ.*|PARCAT\d+|PARAM|APHASE"
_OWN_CHECK: dict[str | None, tuple[str, ...]] = {  # 32, 34 and 52
    **dict.fromkeys(PARAMETER_KINDS, ("PARAMN", "AVISITN", "ATPTN")),
    **dict.fromkeys(OCCURRENCE_KINDS, ("AESEVN", "ASEVN")),
}
_START_AND_END = {
    "SDT": "EDT",
    "SDTM": "EDTM",
    "SDM": "EDM",
    "SDY": "EDY",
    "STDT": "ENDT",
    "STDTM": "ENDTM",
    "STDY": "ENDY",
}


@check(11)
def flag_values(dataset: Dataset) -> Iterator[Prohibition]:
    for name in names_matching(dataset, ".*FL"):
        if not has(dataset, [name], "text"):
            yield Prohibition(
                f"{name} is not text, but a name ending in FL is a flag of Y and N", about=name
            )
        else:
            yield only_values(name, ["Y", "N"], f"{name} is not Y, N or missing")


@check(41, *PARAMETER_KINDS)
def record_flags(dataset: Dataset) -> Iterator[Prohibition]:
    return _never_no(dataset)


@check(50, *OCCURRENCE_KINDS)
def occurrence_flags(dataset: Dataset) -> Iterator[Prohibition]:
    return _never_no(dataset)


@check(21, "ADSL", "OTHER")
def subject_flags(dataset: Dataset) -> Iterator[Prohibition]:
    return _never_no(dataset)


def _never_no(dataset: Dataset) -> Iterator[Prohibition]:
    for name in names_matching(dataset, ".*FL", "text"):
        if (codelist := standard_codelist(name, dataset.kind)) and codelist.values == ["Y"]:
            yield _not_no(name)


def _not_no(name: str) -> Prohibition:
    remedy = "This flag is never N."
    return Prohibition(
        f"{name} is not Y or missing",
        (name,),
        lambda d: d[name] == "N",
        remedy,
        warning=name in TOLERATED,
    )


@check(12)
def numeric_flags(dataset: Dataset) -> Iterator[Prohibition]:
    for name in names_matching(dataset, ".*FN", *NUMERIC):
        flag = name[:-1] + "L"
        yield from absent(dataset, flag, name)
        if has(dataset, [flag], "text"):
            yield _codes_flag(name, flag)


def _codes_flag(name: str, flag: str) -> Prohibition:
    return Prohibition(
        f"{name} is not 1 where {flag} is Y, 0 where it is N and else missing",
        (name, flag),
        lambda d: differs(d[name], d[flag].map({"Y": 1.0, "N": 0.0}).astype(float)),
    )


@check(14)
def datetime_parts(dataset: Dataset) -> Iterator[Prohibition]:
    for whole in names_matching(dataset, ".*DTM"):
        for suffix, type_ in (("DT", "date"), ("TM", "time")):
            if (part := whole[:-3] + suffix) in dataset.variables:
                obstacles = [
                    *readable(dataset, part, [whole], "datetime"),
                    *readable(dataset, whole, [part], type_),
                ]
                yield from obstacles or [_part_of(part, whole, type_)]


def _part_of(part: str, whole: str, type_: str) -> Prohibition:
    def broken(data: pd.DataFrame) -> pd.Series:
        day = data[whole].dt.normalize()
        expected = day if type_ == "date" else data[whole] - day
        return expected.notna() & data[part].notna() & (data[part] != expected)

    return Prohibition(f"{part} is not the {type_} of {whole}", (part, whole), broken)


@check(15)
def no_day_zero(dataset: Dataset) -> Iterator[Prohibition]:
    return map(_not_zero, names_matching(dataset, ".*DY", *NUMERIC))


def _not_zero(name: str) -> Prohibition:
    remedy = "Day 1 follows day -1; a count from day 0 needs a name that does not end in DY."
    return Prohibition(f"{name} is 0", (name,), lambda d: d[name] == 0, remedy)


@check(16)
def imputation_flag_values(dataset: Dataset) -> Iterator[Prohibition]:
    for name in names_matching(dataset, ".*(DTF|TMF)", "text"):
        values = "DMY" if name.endswith("DTF") else "HMS"
        yield only_values(name, list(values), f"{name} is not {', '.join(values)} or missing")


@check(17)
def imputation_flag_has_value(dataset: Dataset) -> Iterator[Prohibition]:
    for name in names_matching(dataset, ".*(DTF|TMF)"):
        if imputed := present(dataset, name[:-1], name[:-3] + "DTM"):
            yield filled_only_with(name, *imputed)
        else:
            yield from absent(dataset, name[:-1], name)


@check(18)
def start_not_after_end(dataset: Dataset) -> Iterator[Prohibition]:
    for start_suffix, end_suffix in _START_AND_END.items():
        for start in names_matching(dataset, f".+{start_suffix}", "date", "datetime", *NUMERIC):
            end = start.removesuffix(start_suffix) + end_suffix
            type_ = dataset.variables[start].type
            if end in dataset.variables:
                types = NUMERIC if type_ in NUMERIC else [type_]
                yield from list(readable(dataset, start, [end], *types)) or [_in_order(start, end)]


def _in_order(start: str, end: str) -> Prohibition:
    remedy = "Correct the source, or bound the imputation."
    return Prohibition(f"{start} is after {end}", (start, end), lambda d: d[start] > d[end], remedy)


def _companions(dataset: Dataset) -> Iterator[tuple[str, str]]:
    """Each numeric variable that codes a text variable, with that variable's name."""
    for code in names_matching(dataset, ".+(?<!F)N", *NUMERIC):
        shortened = (re.sub(p, text, code) for p, text in _SHORTENED.items() if re.match(p, code))
        text = next(shortened, code[:-1])
        standard = standard_variable(code)
        if has(dataset, [text], "text") or (standard and standard_variable(text)):
            yield code, text


@check(19)
def codes_match_text(dataset: Dataset) -> Iterator[Prohibition]:
    for code, text in _companions(dataset):
        if text in dataset.variables and code not in _OWN_CHECK.get(dataset.kind, ()):
            everywhere = re.fullmatch(_SAME_FOR_ALL_PARAMETERS, text)
            yield from one_to_one(text, code, () if everywhere else present(dataset, "PARAMCD"))
    if has(dataset, ["APERIOD", "APERIODC"]):
        yield from one_to_one("APERIODC", "APERIOD")


@check(20)
def codes_come_with_text(dataset: Dataset) -> Iterator[Prohibition]:
    for code, text in _companions(dataset):
        yield from absent(dataset, text, code)
        if text in dataset.variables and standard_variable(code):
            yield filled_only_with(code, text)
            # An unscheduled visit or time point may have a name and no number.
            if code not in ("AVISITN", "ATPTN"):
                yield filled_only_with(text, code)


CHECKS = checks_in(globals())
