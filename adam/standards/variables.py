"""What the standards say of a variable, found by its name.

In the tables, `xx` and `zz` stand for 01 to 99, `y` for 1 to 99, `w` for 1 to 9 and `--` for an
SDTM domain. `values` names a codelist or a dictionary, or is Y for a flag that is never N.
"""

import re
from dataclasses import dataclass, replace
from functools import cache
from typing import cast

import pandas as pd

from adam.metadata import Codelist, DatasetClass, Term, Variable, VariableType
from adam.standards.tables import read_table
from adam.standards.terminology import Terminology, terminology

_INDICES = {"xx": "(?!00)[0-9]{2}", "zz": "(?!00)[0-9]{2}", "y": "[1-9][0-9]?", "w": "[1-9]"}
_DOMAINS = (
    "AE|AG|CE|CM|CV|DA|DD|DM|DS|DV|EC|EG|EX|FA|FT|HO|IE|IS|LB|MB|MH|MI|MK|ML|MS|NV|OE|PC|PE|PP|PR"
    "|QS|RE|RP|RS|SC|SE|SR|SS|SU|SV|TR|TU|UR|VS|[XYZ][A-Z]"
)
_DICTIONARIES = ("MedDRA", "WHODrug")

PRESCRIBED = {"RACE": ("MULTIPLE",), "ACN": ("MULTIPLE",), "SEX": ("UNDIFFERENTIATED",)}
"""Values that the SDTM guide asks for, or that earlier terminology had, and the codelist lacks."""
TOLERATED = {"DTHFL": ("N",)}
"""By variable, values that SDTM often has against its guide, and that ADaM must copy."""
ADSL_LABEL = "Subject-Level Analysis Dataset"

_SUBJECT = ("STUDYID", "USUBJID")
_PARAMETER = (*_SUBJECT, "PARAM", "PARAMCD")
POPULATION_FLAGS = ("COMPLFL", "FASFL", "ITTFL", "PPROTFL", "SAFFL", "RANDFL", "ENRLFL")
_REQUIRED: dict[DatasetClass | None, tuple[str, ...]] = {
    "ADSL": (*_SUBJECT, "SUBJID", "SITEID", "AGE", "AGEU", "SEX", "RACE", "ARM", "TRT01P"),
    "BDS": _PARAMETER,
    "TTE": (*_PARAMETER, "AVAL", "CNSR"),
    "OCCDS": _SUBJECT,
    "AE": (
        *_SUBJECT,
        *("AESEQ", "AETERM", "AEDECOD", "AEBODSYS", "AEBDSYCD", "AELLT", "AELLTCD", "AEPTCD"),
        *("AEHLT", "AEHLTCD", "AEHLGT", "AEHLGTCD", "AESOC", "AESOCCD", "AESTDTC", "AEENDTC"),
        *("ASTDT", "AENDT", "ASTDY", "AENDY", "TRTEMFL", "AESER", "AEREL"),
    ),
}
# In ADaM a required variable may still hold nulls. These may not.
_NEVER_NULL: dict[DatasetClass | None, tuple[str, ...]] = {
    "ADSL": (*_SUBJECT, "SUBJID", "SITEID", *POPULATION_FLAGS),
    "BDS": _PARAMETER,
    "TTE": _PARAMETER,
    "OCCDS": _SUBJECT,
    "AE": (*_SUBJECT, "AESEQ", "AETERM"),
}


@dataclass(frozen=True)
class _Entry:
    name: str
    type: str
    label: str
    values: str
    pattern: str = ""
    """The name as the table has it, if that stands for many."""


def standard_variable(name: str, kind: DatasetClass | None = None) -> Variable | None:
    """The standard label, type and codelist of a variable; None if the name is not standard."""
    if (entry := _find(name)) is None:
        return None
    return Variable(
        name,
        entry.label,
        cast(VariableType, entry.type),
        codelist=standard_codelist(name, kind),
        mandatory=name in _NEVER_NULL.get(kind, ()),
    )


def standard_codelist(name: str, kind: DatasetClass | None = None) -> Codelist | None:
    """The values that the standard permits a variable, also one it knows only by its suffix.

    A flag such as TRTEMFL is Y or null in an ADaM dataset; with no `kind` it may also be N.
    """
    lists = terminology()
    entry = _find(name)
    values = entry.values if entry else ""
    if values == "Y" and kind is not None:
        return lists["NY"].codelist("Y")
    if name.endswith("FL"):
        return lists["NY"].codelist("N", "Y")
    values = values or {"DTF": "DATEFL", "TMF": "TIMEFL"}.get(name[-3:], "")
    return lists[values].codelist() if values in lists else None


def codelist_for(name: str, kind: DatasetClass | None, values: pd.Series) -> Codelist | None:
    """The standard codelist, with the further values that SDTM may have and these data do."""
    if (codelist := standard_codelist(name, kind)) is None:
        return None
    further = (*PRESCRIBED.get(codelist.name, ()), *TOLERATED.get(name, ()))
    added = [each for each in further if each not in codelist.values and (values == each).any()]
    return replace(codelist, terms=(*codelist.terms, *map(Term, added)))


def label_is_standard(name: str, label: str) -> bool:
    """Whether the ADaM guides permit this label. One that comes from SDTM is for SDTM to give."""
    entry = _find(name)
    if entry is None or label == entry.label or _is_from_sdtm(entry):
        return True
    return bool(re.search("w|y|zz", entry.pattern))  # rule 709 leaves these to the sponsor


def is_sdtm_variable(name: str) -> bool:
    entry = _find(name)
    return entry is not None and _is_from_sdtm(entry)


def _is_from_sdtm(entry: _Entry) -> bool:
    name = entry.pattern or entry.name
    return name.startswith(("--", "CM")) or name == "AETRTEM" or name in _sdtm_names()


@cache
def _sdtm_names() -> frozenset[str]:
    return frozenset(row["name"] for row in read_table("sdtm-variables.tsv"))


def coding_dictionary(name: str) -> str:
    """MedDRA or WHODrug, if the variable's values come from one; else blank."""
    entry = _find(name)
    return entry.values if entry and entry.values in _DICTIONARIES else ""


def terminology_of(variable: Variable) -> Terminology | None:
    """The CDISC codelist that a text variable draws on, by its own name or its codelist's."""
    if variable.type != "text":
        return None
    if fixed := standard_codelist(variable.name):
        return terminology()[fixed.name]
    own = variable.codelist
    # A study may give a list of its own the name of a standard one.
    if own and (named := terminology().get(own.name)) and set(own.values) <= set(named.term_codes):
        return named
    return None


def required_variables(kind: DatasetClass | None) -> tuple[str, ...]:
    """The variables that every dataset of this kind has, leaving aside "one of" requirements."""
    return _REQUIRED.get(kind, ())


@cache
def _find(name: str) -> _Entry | None:
    exact, patterns = _entries()
    if name in exact:
        return exact[name]
    for pattern, entry in patterns:
        if match := pattern.fullmatch(name):
            label = entry.label
            for index, number in match.groupdict().items():
                label = re.sub(rf"\b{index}\b", number, label)
            if len(label) > 40:
                label = label.replace("Change", "Chg").replace("Treatment", "Trt")
            return replace(entry, name=name, label=label, pattern=entry.name)
    return None


@cache
def _entries() -> tuple[dict[str, _Entry], list[tuple[re.Pattern[str], _Entry]]]:
    rows = read_table("adam-variables.tsv") + read_table("sdtm-variables.tsv")
    entries = [_Entry(**row) for row in rows]
    exact = {entry.name: entry for entry in entries if re.fullmatch("[A-Z0-9]+", entry.name)}
    return exact, [(_pattern(e.name), e) for e in entries if e.name not in exact]


def _pattern(name: str) -> re.Pattern[str]:
    indexed = re.sub("xx|zz|y|w", lambda index: f"(?P<{index[0]}>{_INDICES[index[0]]})", name)
    return re.compile(indexed.replace("--", f"(?:{_DOMAINS})"))
