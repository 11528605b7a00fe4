"""Questionnaires (QS): the rating scales here, and the interviews beside them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from adam.frames.keys import sorted_by
from adam.metadata import Dataset
from studies.simulation.draws import Generator, happens
from studies.simulation.ncig007r.cohort import CLINIC_WEEKS, Cohort
from studies.simulation.ncig007r.interviews import (
    OCCASION,
    REPEATED,
    interviews,
    occasions,
    question,
)
from studies.simulation.questionnaires import Item, answer, numbered

QS = (
    "DOMAIN USUBJID QSSEQ QSTESTCD QSTEST QSCAT QSORRES QSSTRESC QSSTRESN VISITNUM VISIT QSDTC QSDY"
)
UNANSWERED = 0.002
FORM_MISSED = 0.01


@dataclass(frozen=True)
class Scale:
    """Items that follow one trait. Its shifts are in logits of the share of the range reached."""

    items: Sequence[Item]
    share: float
    """The share of its range that a typical subject reaches at baseline."""
    loading: float = 0.6
    """Its correlation with the subject's distress, which goes with the disorder's severity."""
    spread: float = 0.8
    drift: float = -0.3
    """The change after baseline, in both arms."""
    effect: float = 0.0
    """The further change on oxytocin."""


@dataclass(frozen=True)
class Form:
    """A QSCAT, the weeks at which it is filled in, and its scales."""

    category: str
    weeks: Sequence[int]
    scales: Sequence[Scale]


def _poms(*numbers: int) -> list[Item]:
    return numbered("POMS", "POMS", numbers, (0, 4), reverse=(22, 54))


def _split(items: Sequence[Item], shares: Mapping[int, float]) -> list[Scale]:
    """A scale for each run of items, given by where it ends."""
    starts = [0, *shares]
    return [Scale(items[a:b], shares[b]) for a, b in zip(starts, shares, strict=False)]


_BIS_REVERSED = (1, 7, 8, 9, 10, 12, 13, 15, 20, 29, 30)
_STAI_REVERSED = (1, 3, 6, 7, 10, 13, 14, 16, 19)
_REWARD = (1, 3, 5, 6, 8, 11, 13, 17, 18, 20, 21, 23, 27, 28, 30)
_CIWA = [*numbered("CIWA", "CIWA-Ar", range(1, 10), (0, 7)), Item("CIWA10", "CIWA-Ar Item 10", 4)]

# fmt: off
FORMS = (
    Form("BIS", [1], [
        Scale(numbered("BIS", "BIS", range(1, 31), (1, 4), _BIS_REVERSED), 0.38, 0.4, 0.55),
    ]),
    Form("STAI", [1], [
        Scale(numbered("STAI", "STAI", range(1, 21), (1, 4), _STAI_REVERSED), 0.32, 0.8),
    ]),
    Form("ECR-RS", REPEATED, [
        Scale(numbered("ECR", "ECR-RS", range(1, 19), (1, 7), (9, 11)), 0.35, 0.5, drift=-0.15),
    ]),
    Form("HYPERKATIFEIA", [1, 13], _split(
        numbered("HK", "Hyperkatifeia", range(1, 25), (0, 4)), {9: 0.4, 14: 0.27, 19: 0.33, 24: 0.2}
    )),
    Form("IDS-30", [1], [
        Scale(numbered("IDS", "IDS-30", _REWARD, (0, 3)), 0.62, 0.1),
        Scale(numbered("IDS", "IDS-30", sorted({*range(1, 31)} - {*_REWARD}), (0, 3)), 0.45),
    ]),
    Form("POMS", REPEATED, [
        Scale(_poms(2, 10, 16, 20, 22, 26, 27, 34, 41), 0.24, 0.8),
        Scale(_poms(5, 9, 14, 18, 21, 23, 32, 35, 36, 44, 45, 48, 58, 61, 62), 0.13, 0.8),
        Scale(_poms(3, 12, 17, 24, 31, 33, 39, 42, 47, 52, 53, 57), 0.13),
        Scale(_poms(4, 11, 29, 40, 46, 49, 65), 0.26),
        Scale(_poms(8, 28, 37, 50, 54, 59, 64), 0.21, 0.7),
        Scale(_poms(7, 15, 19, 38, 51, 56, 60, 63), 0.48, -0.5, drift=0.15),
        Scale(_poms(1, 6, 13, 25, 30, 43, 55), 0.6, -0.3, drift=0.1),
    ]),
    Form("URGE TO DRINK", REPEATED, [
        Scale(numbered("UDS", "Urge to Drink", range(1, 6), (0, 6)), 0.6, drift=-0.7, effect=-0.35),
    ]),
    Form("CIWA-AR", [0, *CLINIC_WEEKS], [Scale(_CIWA, 0.025, 0.5, 0.95)]),
    Form("BPAQ-SF", REPEATED, _split(
        numbered("BPAQ", "BPAQ-SF", range(1, 13), (1, 5)), {4: 0.1, 7: 0.25, 9: 0.2, 12: 0.22}
    )),
    Form("SNAQ", REPEATED, [
        Scale(numbered("SNAQ", "SNAQ", range(1, 5), (1, 5)), 0.73, -0.3, 0.5, drift=0.05),
    ]),
)
PROMIS = {
    "PNC": ("Consequences", 7, 0.35, -0.6),
    "PSD": ("Sleep", 8, 0.42, -0.25),
    "PPI": ("Pain", 8, 0.15, -0.1),
}
# fmt: on
# Made-up bands for the category that a site would enter. They are not the test's norms.
_SMELL = {0: "Anosmia", 20: "Severe microsmia", 25: "Moderate microsmia", 29: "Mild microsmia"}
_SMELL |= {33: "Normosmia"}


def domains(rng: Generator, cohort: Cohort) -> list[Dataset]:
    size = len(cohort.subjects)
    distress = 0.5 * cohort.subjects["severity"].to_numpy() + 0.87 * rng.normal(size=size)
    cohort = Cohort(cohort.trial, cohort.visits.assign(distress=distress[cohort.visits["subject"]]))
    columns = [*OCCASION, "QSTESTCD", "QSTEST", "QSCAT", "QSORRES", "QSSTRESC", "QSSTRESN"]
    parts = (
        _scales(rng, cohort),
        _promis(rng, cohort),
        _smell(rng, cohort),
        interviews(rng, cohort),
    )
    records = pd.concat([each[columns] for part in parts for each in part], ignore_index=True)
    records = sorted_by(records, ["subject", "VISITNUM"])
    return [cohort.trial.domain("QS", records, QS)]


def _filled_in(rng: Generator, cohort: Cohort, weeks: Sequence[int]) -> pd.DataFrame:
    held = occasions(cohort, *weeks)
    return held[(held["day"] <= 0) | ~happens(rng, FORM_MISSED, len(held))]


def _level(rng: Generator, cohort: Cohort, held: pd.DataFrame, scale: Scale) -> pd.Series:
    own = rng.normal(size=len(cohort.subjects))[held["subject"]]
    trait = scale.loading * held["distress"] + np.sqrt(1 - scale.loading**2) * own
    change = (scale.drift + scale.effect * cohort.trial.of(held, "active")) * (held["day"] > 0)
    logit = np.log(scale.share / (1 - scale.share)) + change
    logit += scale.spread * (trait + 0.45 * rng.normal(size=len(held)))
    return 1 / (1 + np.exp(-logit))


def _scales(rng: Generator, cohort: Cohort) -> Iterator[pd.DataFrame]:
    for form in FORMS:
        held = _filled_in(rng, cohort, form.weeks)
        for scale in form.scales:
            level = _level(rng, cohort, held, scale)
            yield answer(rng, held[OCCASION], form.category, scale.items, level, missing=UNANSWERED)


def _promis(rng: Generator, cohort: Cohort) -> Iterator[pd.DataFrame]:
    """The T-scores are a made-up line through the items' mean, not the manual's conversion."""
    for stem, (topic, count, share, drift) in PROMIS.items():
        name, held = f"PROMIS {topic}", _filled_in(rng, cohort, REPEATED)
        scale = Scale(numbered(stem, name, range(1, count + 1), (1, 5)), share, drift=drift)
        level = _level(rng, cohort, held, scale)
        items = answer(rng, held[OCCASION], name.upper(), scale.items, level, missing=0.01)
        mean = pd.DataFrame(items["QSSTRESN"].to_numpy().reshape(-1, count)).mean(axis=1)
        yield items
        yield question(held, name.upper(), f"{stem}T", f"{name} T-Score", (28 + 9 * mean).round(1))


def _smell(rng: Generator, cohort: Cohort) -> Iterator[pd.DataFrame]:
    held = _filled_in(rng, cohort, [1, 3, 6, 8, 10, 13])
    total = rng.binomial(40, _level(rng, cohort, held, Scale([], 0.85, -0.1, 0.7, drift=0)))
    band = np.searchsorted(list(_SMELL), total, side="right") - 1
    yield question(held, "UPSIT", "UPSITN", "UPSIT Odors Identified", total)
    yield question(held, "UPSIT", "UPSITCAT", "UPSIT Category", np.array([*_SMELL.values()])[band])
