"""The pandera schemas of the five standard datasets. Importing this module imports pandera."""

import pandera.pandas as pandera

from adam.metadata import DatasetClass
from adam.schema.frame_checks import AdamType, FrameCheck, FrameReader, is_not_blank
from adam.schema.validation import CHECKS
from adam.standards import required_variables, standard_variable
from adam.standards.variables import ADSL_LABEL, POPULATION_FLAGS

# A DataFrame has no name or labels, and may have working columns under any name.
_NOT_OF_FRAMES = ("dataset-name", "variable-names", "labels", "standard-labels")
_STATED_BY_COLUMNS = ("required", "mandatory", "one-record-per-subject")
_TREATMENTS = ("TRTP", "TRTPN", "TRTA", "TRTAN")
_FINDINGS = (
    *("PARAMN", "PARCAT1", "AVAL", "AVALC", "BASE", "CHG", "PCHG", "ABLFL", "ANL01FL", "DTYPE"),
    *("ADT", "ADY", "AVISIT", "AVISITN", *_TREATMENTS),
)


def _schema(
    name: str, kind: DatasetClass, title: str, required: tuple[str, ...], usual: tuple[str, ...]
) -> pandera.DataFrameSchema:
    """Any other standard variable is checked too, where the frame has it."""
    columns = {each: _column(each, kind, each in required) for each in (*required, *usual)}
    checks = [
        check
        for check in CHECKS
        if check.applies_to_kind(kind) and check.name not in (*_NOT_OF_FRAMES, *_STATED_BY_COLUMNS)
    ]
    reader = FrameReader(name, kind, len(checks))
    return pandera.DataFrameSchema(
        columns,
        [FrameCheck(check, reader, columns) for check in checks],
        unique_column_names=True,
        name=name,
        title=title,
    )


def _column(name: str, kind: DatasetClass, required: bool) -> pandera.Column:
    variable = standard_variable(name, kind)
    assert variable, f"{name} is not a standard variable"
    checks = []
    if variable.mandatory and variable.type == "text":
        checks.append(pandera.Check(is_not_blank, name="not_blank", error=f"{name} is not blank"))
    return pandera.Column(
        AdamType(variable.type),
        checks,
        nullable=not variable.mandatory,
        unique=(kind, name) == ("ADSL", "USUBJID"),
        required=required,
        title=variable.label,
    )


ADSL = _schema(
    "ADSL",
    "ADSL",
    ADSL_LABEL,
    required_variables("ADSL"),
    (*POPULATION_FLAGS, "TRT01PN", "TRT01A", "TRT01AN", "RANDDT", "TRTSDT", "TRTEDT"),
)
ADTLFB = _schema(
    "ADTLFB",
    "BDS",
    "Timeline Followback Analysis Dataset",
    (*required_variables("BDS"), "AVAL"),
    (*_FINDINGS, "ASTDT", "AENDT"),
)
ADQS = _schema(
    "ADQS", "BDS", "Questionnaire Analysis Dataset", required_variables("BDS"), _FINDINGS
)
ADTTE = _schema(
    "ADTTE",
    "TTE",
    "Time-to-Event Analysis Dataset",
    required_variables("TTE"),
    ("STARTDT", "ADT", "EVNTDESC", "CNSDTDSC", "SRCDOM", "SRCVAR", "SRCSEQ", *_TREATMENTS),
)
# A submission needs all of required_variables("AE"), but a frame may lack MedDRA's hierarchy.
ADAE = _schema(
    "ADAE",
    "AE",
    "Adverse Events Analysis Dataset",
    (*required_variables("OCCDS"), "AESEQ", "AETERM", "AEDECOD"),
    (*required_variables("AE"), "AESEV", *_TREATMENTS),
)
