"""Names, labels, types and codelists of ADaMIG 1.3, OCCDS 1.1 and common SDTM variables.

The standards are CDISC's, and the terminology and its codes are published by NCI EVS.
"""

from adam.standards.terminology import TERMINOLOGY_VERSIONS, Terminology, terminology
from adam.standards.usual_values import is_usual, passed_over_on_scale
from adam.standards.variables import (
    codelist_for,
    coding_dictionary,
    required_variables,
    standard_codelist,
    standard_variable,
    terminology_of,
)

__all__ = [
    "TERMINOLOGY_VERSIONS",
    "Terminology",
    "codelist_for",
    "coding_dictionary",
    "is_usual",
    "passed_over_on_scale",
    "required_variables",
    "standard_codelist",
    "standard_variable",
    "terminology",
    "terminology_of",
]
