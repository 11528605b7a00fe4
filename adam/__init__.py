"""The centre: metadata, files, conditions and derivations of ADaM datasets."""

from adam.errors import AdamkitError, DataError, DataWarning, DefinitionError, Problem
from adam.metadata import Codelist, Dataset, StudyInfo, Term, Variable
from adam.rounding import round_half_away
from adam.warning import CodedWarning, warn

__all__ = [
    "AdamkitError",
    "CodedWarning",
    "Codelist",
    "DataError",
    "DataWarning",
    "Dataset",
    "DefinitionError",
    "Problem",
    "StudyInfo",
    "Term",
    "Variable",
    "round_half_away",
    "warn",
]
