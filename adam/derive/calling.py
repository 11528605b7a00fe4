"""A step called from Python: by a user's program, or by another step."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from pydantic import BaseModel

from adam.derive.description import Transcript, running_transcript, transcribing
from adam.derive.frames import arriving_with, as_step_input
from adam.derive.moves import Move
from adam.derive.plain_frames import (
    LABELS,
    as_given,
    attributes_after,
    frames_in,
    readable,
    unusable_in,
    with_zones_removed,
)
from adam.derive.selection import Selection
from adam.derive.surroundings import Surroundings, surrounded_by
from adam.errors import AdamkitError, DataError, DefinitionError, Problem
from adam.expression import Condition
from adam.expression.literals import Known, checking_literals, distinct_values
from adam.frames.columns import UnknownVariableError
from adam.frames.keys import take_records
from adam.settings import Settings


class StepKeys(Settings):
    """What any step takes besides its own arguments, in Python as in a study file."""

    only: Condition | None = None
    """Run the step on these records alone; it neither sees nor changes the others."""
    label: str | None = None
    """The label of the step's variable, where the standard has none."""


@dataclass(frozen=True)
class Call:
    apply: Callable[[pd.DataFrame, BaseModel], pd.DataFrame]
    arguments: BaseModel
    keys: StepKeys
    built_in: bool

    def result(self, data: pd.DataFrame) -> pd.DataFrame:
        if (outer := running_transcript()) is None:
            return self._for_program(data)
        # Links are by position, and the calling step may have passed any of its records.
        with transcribing() as transcript:
            try:
                return self._run(as_step_input(data), transcript)[0]
            finally:
                outer.variables += [said.within(self.keys.only) for said in transcript.variables]
                outer.records += [said.within(self.keys.only) for said in transcript.records]
                outer.labels |= transcript.labels

    def _for_program(self, original: pd.DataFrame) -> pd.DataFrame:
        data = readable(original, any_names=not self.built_in)
        others = list(frames_in(self.arguments))
        unusable = unusable_in(data, *others)
        # pandas copies a frame's attributes in every operation.
        data.attrs = {key: value for key, value in data.attrs.items() if key != LABELS}

        def known(_: str, name: str) -> Known:
            name = name.removeprefix("this.")
            frames = (each for each in (data, *others) if name in each)
            return Known([value for each in frames for value in distinct_values(each[name])])

        with (
            arriving_with(set(data.columns), "Drop {name} from the data first, or use a new name."),
            checking_literals(known if self.keys.only else None),
            transcribing() as transcript,
        ):
            try:
                result, move = self._run(data, transcript)
            except UnknownVariableError as error:
                _refuse(error.names, unusable)
                raise
            except KeyError as error:  # from a study's own step
                _refuse(map(str, error.args), unusable)
                raise
        _refuse((said.name for said in transcript.variables), unusable_in(data))
        self._refuse_zoned_clocks(data, original, result)
        result = as_given(result, original, data, move(), transcript).copy(deep=False)
        result.attrs = attributes_after(original, others, transcript)
        return result

    def _run(
        self, data: pd.DataFrame, transcript: Transcript
    ) -> tuple[pd.DataFrame, Callable[[], Move]]:
        """The result, and a function that tells how the records moved."""
        only = self.keys.only
        with checking_literals():
            selection = Selection(data, only, self.built_in)
            if only:
                with surrounded_by(Surroundings(data, only) if self.built_in else None):
                    returned = self._applied(selection.records)
            else:
                returned = self._applied(data)
        if self.keys.label and transcript.variables:
            transcript.labels[transcript.variables[0].name] = self.keys.label
        if not only:
            return returned, lambda: selection.move(
                returned if self.built_in else readable(returned), transcript
            )
        returned = as_step_input(returned)
        result, move = (
            selection.with_others(returned, transcript),
            selection.move(returned, transcript),
        )
        if move.parents is not None and move.before == move.after and (move.parents >= 0).all():
            order = np.argsort(move.parents, kind="stable")
            result, move = (
                take_records(result, order),
                Move(move.before, move.after, move.parents[order]),
            )
        return result, lambda: move

    def _applied(self, records: pd.DataFrame) -> pd.DataFrame:
        result = self.apply(records if self.built_in else records.copy(), self.arguments)
        if not isinstance(result, pd.DataFrame):
            raise DefinitionError("The step must return a DataFrame.")
        return result

    def _refuse_zoned_clocks(
        self, data: pd.DataFrame, original: pd.DataFrame, result: pd.DataFrame
    ) -> None:
        """A step reads ADTM and its kin if they are there, so their absence must not matter."""
        local = with_zones_removed(data, original) if self.built_in else None
        if local is None:
            return
        with warnings.catch_warnings(action="ignore"), transcribing() as transcript:
            try:
                is_same = self._run(local, transcript)[0][list(result)].equals(result)
            except AdamkitError:
                is_same = False
        if not is_same:
            _refuse(local.columns, unusable_in(data))


def _refuse(read: Iterable[str], unusable: Mapping[str, str]) -> None:
    DataError.raise_any(Problem(unusable[name]) for name in read if name in unusable)
