"""The analyses that a study declares, run on ADaM datasets to give results as data. Private.

A new method is a subclass of `Analysis`: its fields are its keys in a study file, and its
`compute` calls the statistics and yields findings.
"""

from analysis.planned.accrual import Accrual
from analysis.planned.base import Analysis, Outcome, run, set_sizes
from analysis.planned.counts import Counts
from analysis.planned.courses import Courses
from analysis.planned.exploration import Correlations, Loess
from analysis.planned.kaplan_meier import KaplanMeier
from analysis.planned.memory import remember_in
from analysis.planned.models.ancova import Ancova
from analysis.planned.models.base import Model
from analysis.planned.models.count_model import CountModel
from analysis.planned.models.cox import Cox
from analysis.planned.models.glmm import Glmm
from analysis.planned.models.logistic import Logistic
from analysis.planned.models.mmrm import Mmrm
from analysis.planned.models.ordinal_gee import OrdinalGee
from analysis.planned.models.random_intercept import RandomIntercept
from analysis.planned.models.regression import Regression
from analysis.planned.models.residuals import Residuals
from analysis.planned.models.risk_difference import RiskDifference
from analysis.planned.not_fitted import NotFitted
from analysis.planned.paired import Mcnemar, PairedT
from analysis.planned.population import AnalysisSet, Arm, Cohort, Population
from analysis.planned.power import Power
from analysis.planned.records import Records, Selection, select_records
from analysis.planned.subjects import Subjects
from analysis.planned.summary import Summary
from analysis.planned.sums import Sums

__all__ = [
    "Accrual",
    "Analysis",
    "AnalysisSet",
    "Ancova",
    "Arm",
    "Cohort",
    "Correlations",
    "CountModel",
    "Counts",
    "Courses",
    "Cox",
    "Glmm",
    "KaplanMeier",
    "Loess",
    "Logistic",
    "Mcnemar",
    "Mmrm",
    "Model",
    "NotFitted",
    "OrdinalGee",
    "Outcome",
    "PairedT",
    "Population",
    "Power",
    "RandomIntercept",
    "Records",
    "Regression",
    "Residuals",
    "RiskDifference",
    "Selection",
    "Subjects",
    "Summary",
    "Sums",
    "remember_in",
    "run",
    "select_records",
    "set_sizes",
]
