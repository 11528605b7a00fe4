"""Instruments: their items, and the scores made from them."""

import re
from collections.abc import Mapping
from functools import cached_property
from math import inf
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, FiniteFloat, model_validator

from adam.derive.arguments import Frame, Names
from adam.derive.instruments.items import refuse_repeats, resolve, spelt_out
from adam.expression import Condition, Expression, variables_in
from adam.frames.spellings import plain_spelling
from adam.settings import Settings

Limits = tuple[float, float]
_KINDS = ("sum", "mean", "product", "max", "formula")


class Answers(Settings):
    """The answers that an item allows. `[0, 4]` is short for `{low: 0, high: 4}`."""

    low: FiniteFloat | None = None
    high: FiniteFloat | None = None
    whole: bool = True
    """Whether an answer must be a whole number."""
    points: Mapping[FiniteFloat, FiniteFloat] = {}
    """In place of a range: each answer that is allowed, with what it scores."""
    unanswered: tuple[FiniteFloat, ...] = ()
    """Codes that count as no answer, such as 99 for a refusal."""
    words: Mapping[str, FiniteFloat | None] = {}
    """For a record with no AVAL: each answer in words with its number, or null if it is none."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.points and (self.low, self.high) != (None, None):
            raise ValueError("Give `points` or a range, not both.")
        if self.limits[0] >= self.limits[1]:
            raise ValueError("The lowest answer must be below the highest.")
        meanings = {(plain_spelling(word), number) for word, number in self.words.items()}
        if len(meanings) > len(dict(meanings)):
            raise ValueError("Two of `words` differ only in case or spacing, and have two numbers.")
        return self

    @property
    def limits(self) -> Limits:
        """The least and the most that the item can score."""
        if self.points:
            return min(self.points.values()), max(self.points.values())
        return -inf if self.low is None else self.low, inf if self.high is None else self.high


def _from_pair(given: object) -> object:
    if not isinstance(given, list | tuple):
        return given
    if len(given) != 2:
        raise ValueError("Give the lowest and the highest answer, as in [0, 4].")
    return {"low": given[0], "high": given[1]}


class LookupTable(Settings):
    """A conversion table that you supply, with a row for each raw score."""

    source: Frame
    where: Condition | None = None
    raw: str
    """Its column of raw scores."""
    value: str
    """Its column of converted scores."""
    by: Names = ()
    """Variables that must match too, such as SEX for norms."""


class WeightTable(Settings):
    """Weights that you supply, with a row for each item, or for each item and answer."""

    source: Frame
    where: Condition | None = None
    item: str
    """Its column of item codes."""
    answer: str | None = None
    """Its column of answers, if each answer has a weight of its own."""
    value: str
    """Its column of weights."""


class Score(Settings):
    """A parameter made by one of `sum`, `mean`, `product`, `max` and `formula`."""

    name: str
    """PARAM."""
    sum: Names = ()
    """Items and earlier scores: codes, numbers, runs such as `1-4`, or `all` for every item."""
    mean: Names = ()
    """As `sum`. The mean is of the parts that have a value."""
    product: Names = ()
    """As `sum`."""
    max: Names = ()
    """As `sum`."""
    formula: Expression | None = None
    """In the codes of items and earlier scores. One code alone takes a score as collected."""
    counted: Names = ()
    """With `formula`: the parts that the missing-item rule and NITEMS count, if not its own."""
    max_missing: Annotated[int, Field(ge=0)] | None = None
    """With more parts missing, the score is missing. By default none may be."""
    min_answered: Annotated[int, Field(ge=1)] | None = None
    """The same rule, stated the other way."""
    fill: Literal["mean", "prorate", "zero"] | None = None
    """What a missing part adds to a sum: the mean of the others, the same share of its range as
    they reach of theirs, or nothing."""
    zero_if: Condition | None = None
    """The score is 0 where this holds, as when a screening question skips the others."""
    weights: Mapping[str, FiniteFloat] = {}
    """A factor for some or all parts of a sum."""
    weight_table: WeightTable | None = None
    """The weights of every part of a sum."""
    constant: FiniteFloat = 0
    """Added to the result."""
    round: Literal["nearest", "up", "down"] | None = None
    """To a whole number, before any lookup."""
    lookup: Mapping[FiniteFloat, FiniteFloat] = {}
    """Each raw score with its converted score."""
    lookup_table: LookupTable | None = None
    """The same, from a table."""
    range: tuple[FiniteFloat | None, FiniteFloat | None] | None = None
    """SCALELO and SCALEHI, in place of those worked out. A score outside them is an error."""
    categories: Mapping[str, Condition] = {}
    """Each AVALCAT1 with its condition on AVAL. A score must meet exactly one."""
    note: str = ""
    """Added to the score's method in define.xml."""

    @property
    def kind(self) -> str:
        return next(kind for kind in _KINDS if getattr(self, kind))

    @property
    def is_weighted(self) -> bool:
        return bool(self.weights or self.weight_table)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if sum(bool(getattr(self, kind)) for kind in _KINDS) != 1:
            raise ValueError("Give exactly one of sum, mean, product, max and formula.")
        lenient = bool(self.max_missing or self.min_answered)
        low, high = self.range or (None, None)
        faults = {
            "Give `max_missing` or `min_answered`, not both.": (
                self.max_missing is not None and self.min_answered is not None
            ),
            "Give `weights` or `weight_table`, not both.": self.weights and self.weight_table,
            "Give `lookup` or `lookup_table`, not both.": self.lookup and self.lookup_table,
            "Only a sum takes weights.": self.is_weighted and not self.sum,
            "Only a formula takes `counted`.": self.counted and not self.formula,
            "A product needs every part. For a skipped question use `zero_if`.": (
                self.product and lenient
            ),
            "Say what a missing part adds to the sum: `fill` is mean, prorate or zero.": (
                self.sum and lenient and not self.fill
            ),
            "`fill` goes with a sum that has `max_missing` or `min_answered`.": (
                self.fill and not (self.sum and lenient)
            ),
            "A weighted sum can only be filled with zero.": (
                self.is_weighted and self.fill in ("mean", "prorate")
            ),
            "`range` must rise.": low is not None and high is not None and low >= high,
            "A category's condition may read AVAL alone.": (
                set(variables_in(*self.categories.values())) - {"AVAL"}
            ),
        }
        if found := [fault for fault, holds in faults.items() if holds]:
            raise ValueError(" ".join(found))
        return self


class Instrument(Settings):
    """A questionnaire."""

    items: Annotated[
        Mapping[
            str,
            Annotated[
                Answers, BeforeValidator(_from_pair, json_schema_input_type=Answers | list[float])
            ],
        ],
        Field(min_length=1),
    ]
    """Each PARAMCD, or run of them such as `POMS01-POMS65`, with the answers that it allows."""
    reverse: Names = ()
    """Items that count from the other end, in every score and condition."""
    scores: Mapping[str, Score] = {}
    """By PARAMCD. A score may use those above it."""
    note: str = ""
    """Added to the method in define.xml: the plan's section, a ruling, or the key's source."""

    @cached_property
    def answers(self) -> dict[str, Answers]:
        return {code: allowed for entry, allowed in self.items.items() for code in spelt_out(entry)}

    @cached_property
    def reversed(self) -> list[str]:
        return resolve(self.reverse, self.answers)

    def parts(self, code: str) -> list[str]:
        """The items and scores that a score's missing-item rule counts."""
        score = self.scores[code]
        if score.formula:
            return self._named(code, score.counted or variables_in(score.formula))
        return self._named(code, getattr(score, score.kind))

    def reads(self, code: str) -> list[str]:
        score = self.scores[code]
        named = self._named(code, variables_in(score.formula, score.zero_if))
        return list(dict.fromkeys([*self.parts(code), *named]))

    def items_read(self, can_be_skipped: bool = True) -> list[str]:
        """The items that a score reads. Those of a score with `zero_if` can be skipped."""
        read = {
            part
            for code, score in self.scores.items()
            for part in self.reads(code)
            if can_be_skipped or not (score.zero_if and part not in variables_in(score.zero_if))
        }
        return [item for item in self.answers if item in read]

    def weights(self, code: str) -> dict[str, float]:
        given = self.scores[code].weights
        pairs = [(part, given[entry]) for entry in given for part in self._named(code, [entry])]
        refuse_repeats(part for part, _ in pairs)
        return dict(pairs)

    def fewest(self, code: str) -> int:
        """How many of its parts a score needs."""
        score = self.scores[code]
        return score.min_answered or len(self.parts(code)) - (score.max_missing or 0)

    def _named(self, code: str, entries: Names) -> list[str]:
        scores = list(self.scores)
        return resolve(entries, self.answers, scores[: scores.index(code)])

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        codes = [*(code for entry in self.items for code in spelt_out(entry)), *self.scores]
        refuse_repeats(codes)
        faults = [
            f"{code} cannot be a PARAMCD. Use a capital, then up to 7 capitals, digits or _."
            for code in codes
            if not re.fullmatch("[A-Z][A-Z0-9_]{0,7}", code)
        ]
        faults += [
            f"{item} is reversed, so it needs a lowest and a highest answer."
            for item in self.reversed
            if inf in map(abs, self.answers[item].limits)
        ]
        for code in self.scores:
            try:
                self._check(code)
            except ValueError as error:
                faults.append(f"{code}: {error}")
        if faults:
            raise ValueError(" ".join(faults))
        return self

    def _check(self, code: str) -> None:
        parts = self.parts(code)
        if not (self.reads(code) and parts):
            raise ValueError("It reads no item.")
        if not 0 < self.fewest(code) <= len(parts):
            raise ValueError(f"The missing-item rule does not fit its {len(parts)} parts.")
        if set(self.weights(code)) - set(parts):
            raise ValueError("`weights` names a part that the sum lacks.")
