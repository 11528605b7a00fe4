"""`only`: a step runs on some of the records, and neither sees nor changes the others."""

import numpy as np
import pandas as pd

from adam.derive.description import Transcript
from adam.derive.frames import append, put
from adam.derive.moves import Move, carried_over, observed_move
from adam.expression import select
from adam.frames.arrays import Array
from adam.frames.keys import take_records, values_at


class Selection:
    """The records that one step is given, out of data in normal form."""

    def __init__(self, data: pd.DataFrame, only: str | None, built_in: bool) -> None:
        self._whole, self._built_in = data, built_in
        self._chosen = select(data, only).to_numpy() if only else None
        self._rows = None if self._chosen is None else np.flatnonzero(self._chosen)
        self.records = data if self._rows is None else take_records(data, self._rows)

    def with_others(self, result: pd.DataFrame, transcript: Transcript) -> pd.DataFrame:
        """The step's result, with the records that it did not see."""
        if self._chosen is None:
            return result
        if not self._stays_in_place(transcript):
            return append(result, self._whole[~self._chosen])
        written = {said.name for said in transcript.variables}
        places = np.full(len(self._whole), -1, np.int32)
        places[self._chosen] = np.arange(len(result))
        moved = (name for name in result if name in written or name not in self._whole)
        return put(self._whole, **{name: values_at(result[name], places) for name in moved})

    def move(self, result: pd.DataFrame, transcript: Transcript) -> Move:
        """From all the records before the step to those that `with_others` gives."""
        count = len(self._whole)
        if self._stays_in_place(transcript):
            return Move(count, count)
        if self._built_in:
            move = Move(len(self.records), len(result), transcript.parents)
        else:
            move = observed_move(self.records, result, {s.name for s in transcript.variables})
        if self._chosen is None or self._rows is None:
            return move
        unseen = np.flatnonzero(~self._chosen).astype(np.int32)
        parents = np.concatenate([carried_over(self._rows, move.all_parents()), unseen])
        return Move(count, len(parents), parents)

    def positions_before(self, given: Array) -> Array:
        """Among all the records, of those at these positions among the selected."""
        return given if self._rows is None else self._rows[given]

    def positions_after(self, returned: Array, transcript: Transcript) -> Array:
        """In what `with_others` gives, of the records at these positions in the step's result."""
        return self.positions_before(returned) if self._stays_in_place(transcript) else returned

    def _stays_in_place(self, transcript: Transcript) -> bool:
        return self._built_in and not transcript.records
