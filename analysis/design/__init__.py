"""What every model shares: formulas, design matrices, LS-means and tests. Private to analysis.

A model calls `build_design`, fits coefficients to `design.x`, and subclasses `LinearFit` to get
coefficients, Type III tests, LS-means, differences, slices and contrasts.
"""

from analysis.design.algebra import Array
from analysis.design.classes import Factor, ModelTerm, as_factor
from analysis.design.formula import Formula, parse_formula
from analysis.design.hypotheses import hypothesis
from analysis.design.inference import Denominator, FixedDf, LinearFit
from analysis.design.lsmeans import Functions
from analysis.design.matrix import Design, build_design

__all__ = [
    "Array",
    "Denominator",
    "Design",
    "Factor",
    "FixedDf",
    "Formula",
    "Functions",
    "LinearFit",
    "ModelTerm",
    "as_factor",
    "build_design",
    "hypothesis",
    "parse_formula",
]
