"""Each analysis of a study file: a method from `analysis`, and the lines that show it by default.

To add a method, pair it with `Shown` here and give it a key in `AnalysisItem`.
"""

from typing import Any, ClassVar, Self, get_args

from pydantic import Field, model_validator

from adam.settings import Names, Settings
from analysis import planned
from tlf.layout.formats import Formats, statistics_in
from tlf.outputs import usual_lines as usual
from tlf.outputs.usual_lines import Lines


class Shown(planned.Analysis):
    """How an analysis appears in its output."""

    label: str | None = None
    """The heading of its rows. For `summary` and `counts`, by default the variable's label."""
    under: str = ""
    """A heading above the label, shared by the analyses that name it."""
    show: Lines | None = None
    """The lines, each a label and a template, such as Mean (SD): "{mean} ({sd})"."""
    beside: Lines | None = None
    """Columns at the right for tests and comparisons. By default, the p-value of a `test`."""
    labels: dict[str, str] = {}
    """What to print in place of the labels of some visits, categories or terms."""
    hide_zeros: bool = False
    """Leave out the rows in which every count is zero."""
    only: dict[str, Names] = {}
    """Keep the results at these labels, such as `{AVISIT: Week 8}`, or of these `arm` names."""
    formats: Formats = Formats()
    """How its numbers print."""
    fallback: "list[AnalysisItem]" = Field(default=[])
    """What to run in turn if it cannot be fitted. Each takes the keys that it leaves out."""

    default_lines: ClassVar[Lines] = {}
    named_after_variable: ClassVar[bool] = False

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls.__doc__ = cls.__bases__[0].__doc__  # the method's, for editors

    def lines(self) -> Lines:
        if self.show is not None:
            return self.show
        level = f"{100 - 100 * getattr(self, 'alpha', 0.05):g}%"
        return {label.replace("95%", level): line for label, line in self._usual_lines().items()}

    def _usual_lines(self) -> Lines:
        return self.default_lines

    def side_lines(self) -> Lines:
        if self.beside is not None:
            return self.beside
        shown = any("{p}" in line or "{p:" in line for line in self.lines().values())
        return {"p-value": "{p}"} if getattr(self, "test", None) and not shown else {}


def _shows_only_counts(analysis: Shown) -> bool:
    """With no line at all, a plot may draw its percentages."""
    lines = (*analysis.lines().values(), *analysis.side_lines().values())
    names = {name for line in lines for name in statistics_in(line)}
    return bool(names) and names <= {"count", "events"}


class Summary(planned.Summary, Shown):
    default_lines = usual.SUMMARY
    named_after_variable = True

    def lines(self) -> Lines:
        shown = super().lines()
        lacks_scale = self.scale and not any("{scale_" in line for line in shown.values())
        return shown | usual.SCALE if lacks_scale else shown


class Counts(planned.Counts, Shown):
    default_lines = usual.COUNTS
    named_after_variable = True

    @property
    def shows_denominators(self) -> bool:
        return not _shows_only_counts(self)


class Subjects(planned.Subjects, Shown):
    default_lines = usual.SUBJECTS

    @property
    def shows_denominators(self) -> bool:
        return not _shows_only_counts(self)

    def _usual_lines(self) -> Lines:
        return self.default_lines | usual.RATES if self.exposure else self.default_lines


class Ancova(planned.Ancova, Shown):
    default_lines = usual.MEANS


class Mmrm(planned.Mmrm, Shown):
    default_lines = usual.MEANS


class RandomIntercept(planned.RandomIntercept, Shown):
    default_lines = usual.MEANS


class OrdinalGee(planned.OrdinalGee, Shown):
    default_lines = usual.ORDINAL_GEE


class Regression(planned.Regression, Shown):
    default_lines = usual.REGRESSION


class Residuals(planned.Residuals, Shown):
    default_lines = usual.RESIDUALS


class PairedT(planned.PairedT, Shown):
    default_lines = usual.PAIRED_T


class Mcnemar(planned.Mcnemar, Shown):
    default_lines = usual.MCNEMAR


class Logistic(planned.Logistic, Shown):
    default_lines = usual.LOGISTIC


class Glmm(planned.Glmm, Shown):
    default_lines = usual.GLMM

    def _usual_lines(self) -> Lines:
        return usual.GLMM_OVERALL if self.lsmeans == "overall" else self.default_lines


class RiskDifference(planned.RiskDifference, Shown):
    default_lines = usual.RISK_DIFFERENCE


class NotFitted(planned.NotFitted, Shown):
    default_lines = usual.NOT_FITTED


class Correlations(planned.Correlations, Shown):
    default_lines = usual.CORRELATIONS


class Loess(planned.Loess, Shown):
    default_lines = usual.LOESS


class Power(planned.Power, Shown):
    default_lines = usual.POWER


class KaplanMeier(planned.KaplanMeier, Shown):
    default_lines = usual.KAPLAN_MEIER


class Cox(planned.Cox, Shown):
    default_lines = usual.COX


class CountModel(planned.CountModel, Shown):
    default_lines = usual.COUNT_MODEL


class Sums(planned.Sums, Shown):
    default_lines = usual.SUMS


class Accrual(planned.Accrual, Shown):
    default_lines = usual.ACCRUAL


class Courses(planned.Courses, Shown):
    pass


class OneOf(Settings):
    """A mapping with a single key, which names the kind of thing that it holds."""

    @model_validator(mode="after")
    def _has_one_key(self) -> Self:
        if sum(value is not None for _, value in self) != 1:
            kinds = ", ".join(type(self).model_fields)
            raise ValueError(f"Give exactly one of {kinds}, with its settings indented under it.")
        return self

    @property
    def kind(self) -> str:
        return next(name for name, value in vars(self).items() if value is not None)


class AnalysisItem(OneOf):
    """An analysis, under the name of its method."""

    summary: Summary | None = None
    """Descriptive statistics of a numeric variable."""
    counts: Counts | None = None
    """The subjects in each category of a variable."""
    subjects: Subjects | None = None
    """The subjects with at least one record of a kind, and their rates, overall or by term."""
    ancova: Ancova | None = None
    """Analysis of covariance."""
    mmrm: Mmrm | None = None
    """A mixed model for repeated measures."""
    random_intercept: RandomIntercept | None = None
    """A mixed model with subject as a random effect, as for a crossover."""
    ordinal_gee: OrdinalGee | None = None
    """Proportional odds for an ordinal outcome that subjects give more than once."""
    regression: Regression | None = None
    """Linear regression, reported by its coefficients."""
    residuals: Residuals | None = None
    """Checks on a linear model's residuals, and rank tests if they are not normal."""
    paired_t: PairedT | None = None
    """The t-test of the difference between a subject's values under two arms."""
    mcnemar: Mcnemar | None = None
    """Subjects with a record under neither of two arms, one or both, and McNemar's test."""
    logistic: Logistic | None = None
    """Logistic regression, or as much of it as the events allow."""
    glmm: Glmm | None = None
    """A logit mixed model over visits, with odds ratios and risk differences."""
    risk_difference: RiskDifference | None = None
    """The binomial model with the identity link."""
    not_fitted: NotFitted | None = None
    """A last fallback, which says that there is no estimate."""
    correlations: Correlations | None = None
    """Correlations of a response with candidate covariates, arms pooled."""
    loess: Loess | None = None
    """A smooth curve of a response over a baseline variable."""
    power: Power | None = None
    """A sample-size statement, worked again."""
    kaplan_meier: KaplanMeier | None = None
    """Kaplan-Meier estimates and the log-rank test."""
    cox: Cox | None = None
    """Proportional hazards regression."""
    count_model: CountModel | None = None
    """Negative binomial or Poisson regression."""
    sums: Sums | None = None
    """What was done as a percentage of what was expected."""
    accrual: Accrual | None = None
    """The subjects entered by each month, and those expected."""
    courses: Courses | None = None
    """Each subject's values over time, for the plots timelines and trajectories."""

    @model_validator(mode="before")
    @classmethod
    def _complete_fallbacks(cls, given: Any) -> Any:
        kind, settings = _only_item(given)
        if not isinstance(fallbacks := settings.get("fallback"), list):
            return given
        completed = []
        for fallback in fallbacks:
            other, changes = _only_item(fallback)
            if other in cls.model_fields:
                keys = get_args(cls.model_fields[other].annotation)[0].model_fields.keys()
                keys -= {"fallback"} if other == kind else {"fallback", "show", "beside"}
                fallback = {other: {k: v for k, v in settings.items() if k in keys} | changes}
            completed.append(fallback)
        return {kind: settings | {"fallback": completed}}

    @model_validator(mode="after")
    def _keeps_its_set(self) -> Self:
        if len({each.set for each in self.candidates()}) > 1:
            raise ValueError("A fallback takes the set of its analysis, and cannot name another.")
        return self

    def candidates(self) -> list[Shown]:
        """The analysis, and then its fallbacks."""
        first: Shown = getattr(self, self.kind)
        return [first, *(each for item in first.fallback for each in item.candidates())]


def _only_item(given: Any) -> tuple[str, dict[str, Any]]:
    if isinstance(given, dict) and len(given) == 1:
        ((key, value),) = given.items()
        if isinstance(value, dict):
            return key, dict(value)
    return "", {}
