"""From tables of subjects and days to SDTM domains."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from adam.dates import iso8601
from adam.errors import DefinitionError
from adam.frames.coded_text import constant_text
from adam.frames.columns import DTYPES, TEXT, as_text, compact
from adam.frames.keys import by_value
from adam.metadata import SIMULATED_FLAG, SIMULATED_VARIABLE, Dataset, Variable
from adam.standards import standard_variable
from studies.simulation.draws import spelt

DOMAIN_LABELS = {
    "AE": "Adverse Events",
    "CE": "Clinical Events",
    "CM": "Concomitant/Prior Medications",
    "DA": "Product Accountability",
    "DM": "Demographics",
    "DS": "Disposition",
    "DV": "Protocol Deviations",
    "EC": "Exposure as Collected",
    "EG": "ECG Test Results",
    "EX": "Exposure",
    "HO": "Healthcare Encounters",
    "IE": "Inclusion/Exclusion Criteria Not Met",
    "LB": "Laboratory Test Results",
    "MH": "Medical History",
    "PC": "Pharmacokinetics Concentrations",
    "PE": "Physical Examination",
    "PR": "Procedures",
    "QS": "Questionnaires",
    "RP": "Reproductive System Findings",
    "SC": "Subject Characteristics",
    "SU": "Substance Use",
    "SV": "Subject Visits",
    "VS": "Vital Signs",
}
DOMAIN_LABELS |= {f"SUPP{name}": f"Supplemental Qualifiers for {name}" for name in DOMAIN_LABELS}


@dataclass(frozen=True, eq=False)
class Trial:
    """A study's id and its subjects, as `enrol` gives them and with USUBJID added."""

    id: str
    subjects: pd.DataFrame

    def of(self, records: pd.DataFrame, name: str) -> pd.Series:
        """For each record, its subject's value."""
        return compact(self.subjects[name]).take(records["subject"]).set_axis(records.index)

    def date(self, records: pd.DataFrame, day: str = "day") -> pd.Series:
        """A column of days as ISO 8601 dates."""
        dates = iso8601.shift(self.of(records, "start"), records[day].astype(float) * 86_400)
        return by_value(dates, lambda distinct: distinct.dt.strftime("%Y-%m-%d").astype(TEXT))

    def dated(self, records: pd.DataFrame, stem: str = "--", day: str = "day") -> pd.DataFrame:
        """Add <stem>DTC and <stem>DY. A screen failure has no study days."""
        study_day = (records[day] + (records[day] >= 0)).where(self.of(records, "randomized"))
        return records.assign(**{f"{stem}DTC": self.date(records, day), f"{stem}DY": study_day})

    def domain(self, name: str, records: pd.DataFrame, layout: str) -> Dataset:
        """The domain with STUDYID, the variables that `layout` lists, and the simulated mark.

        It fills DOMAIN, USUBJID and --SEQ, which follows the order of the records. Other
        variables that the records lack are empty.
        """
        records = records.rename(columns=lambda column: column.replace("--", name))
        if not records["subject"].is_monotonic_increasing:
            records = records.sort_values("subject", kind="stable")
        records = records.reset_index(drop=True)
        supplied = {
            "STUDYID": self.id,
            "DOMAIN": name,
            "USUBJID": self.of(records, "USUBJID"),
            f"{name}SEQ": records.groupby("subject").cumcount() + 1,
            SIMULATED_FLAG: "Y",
        }
        names = ["STUDYID", *layout.replace("--", name).split(), SIMULATED_FLAG]
        variables = {column: _variable(column) for column in names}
        columns = {
            column: _typed(supplied.get(column, records.get(column)), variable, records.index)
            for column, variable in variables.items()
        }
        return Dataset(name, pd.DataFrame(columns, copy=False), variables, DOMAIN_LABELS[name])

    def supplement(self, name: str, records: pd.DataFrame, labels: Mapping[str, str]) -> Dataset:
        """SUPP-- with these columns of the records from which `domain` made the parent."""
        number = spelt(records.groupby("subject").cumcount() + 1)
        keys = records[["subject"]].assign(RDOMAIN=name, IDVAR=f"{name}SEQ", IDVARVAL=number)
        qualifiers = pd.concat(
            keys.assign(QNAM=column, QLABEL=label, QVAL=as_text(records[column]), QORIG="CRF")
            for column, label in labels.items()
        )
        layout = "RDOMAIN USUBJID IDVAR IDVARVAL QNAM QLABEL QVAL QORIG QEVAL"
        return self.domain(f"SUPP{name}", qualifiers[qualifiers["QVAL"].notna()], layout)


def _variable(name: str) -> Variable:
    if name == SIMULATED_FLAG:
        return SIMULATED_VARIABLE
    if (standard := standard_variable(name)) is None:
        raise LookupError(f"{name} is not in the table of SDTM variables.")
    return Variable(name, standard.label, standard.type)


def _typed(values: pd.Series | str | None, variable: Variable, index: pd.Index) -> pd.Series:
    if not isinstance(values, pd.Series):
        if variable.type == "text":
            return pd.Series(constant_text(values, len(index)), index, copy=False)
        return pd.Series(values, index, DTYPES[variable.type])
    return as_text(values) if variable.type == "text" else values.astype(float)


def require_enough(subjects: int, fewest: int) -> None:
    if subjects < fewest:
        raise DefinitionError(f"{subjects} subjects are too few. Ask for {fewest} or more.")
