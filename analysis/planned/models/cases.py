"""The records that a model used. They are plain criteria, as fits are kept and shared."""

from collections.abc import Iterable, Sequence

from adam.results import Level
from analysis.design import LinearFit
from analysis.planned.core.criteria import Criterion, Filled, InArms, at_levels
from analysis.planned.core.statistics import (
    COUNTED,
    MODELLED,
    RecordsUsed,
    Statistics,
    sentence,
)

Cases = tuple[Criterion, ...]


def complete(*names: str) -> Cases:
    return (Filled(tuple(dict.fromkeys(names))),)


def cases_of(fit: LinearFit) -> Cases:
    return complete(*fit._design.required)


def in_arms(*arms: Level | None) -> Cases:
    return (InArms(tuple(str(arm.value) for arm in arms if arm)),)


def in_model(cases: Cases, by_subject: bool = False) -> list[RecordsUsed]:
    return [RecordsUsed(MODELLED, cases, by_subject=by_subject)]


def with_n(found: Statistics, count: int, cases: Cases) -> Statistics:
    """Put n first: the subjects of its arm and levels among the model's cases."""
    cell = (*cases, *in_arms(found.arm), *at_levels(found.levels))
    used = _by_name(found, cases) | {"n": [RecordsUsed(COUNTED, cell, by_subject=True)]}
    return found._replace(values={"n": count, **found.values}, used=used)


def with_n_subjects(found: Statistics, count: int, cases: Cases) -> Statistics:
    """Put n_subjects last: all the subjects in the model."""
    used = _by_name(found, cases) | {"n_subjects": in_model(cases, by_subject=True)}
    return found._replace(values={**found.values, "n_subjects": count}, used=used)


def _by_name(found: Statistics, cases: Cases) -> dict[str, Sequence[RecordsUsed]]:
    if isinstance(found.used, dict):
        return found.used
    return dict.fromkeys(found.values, found.used or in_model(cases))


def within(criteria: Cases, found: Statistics) -> Statistics:
    """The statistics of a model that was fitted to the records which meet these criteria."""

    def narrow(uses: Iterable[RecordsUsed]) -> list[RecordsUsed]:
        return [u if u.of_members else u._replace(criteria=(*criteria, *u.criteria)) for u in uses]

    if isinstance(found.used, dict):
        return found._replace(used={name: narrow(each) for name, each in found.used.items()})
    return found._replace(used=narrow(found.used))


def of_fit(
    method: str, warnings: Iterable[str], cases: Cases, findings: Iterable[Statistics]
) -> list[Statistics]:
    """Give a fit's method, warnings and records to the statistics that have no method yet."""
    return [
        found
        if found.method
        else found._replace(
            method=sentence(method),
            warnings=(*warnings, *found.warnings),
            used=found.used or in_model(cases),
        )
        for found in findings
    ]
