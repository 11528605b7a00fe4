"""Text held as a small code for each record and a list of the distinct values.

Trial data repeat a few values over millions of records. To pandas this is an ordinary Arrow string
column: what is overridden here works on the codes, and all else on text spelt out on demand.
"""

import operator
from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pandas.api.extensions import take
from pandas.api.indexers import check_array_indexer

from adam.frames.arrays import BLOCK, Array, first_seen, looked_up

TEXT = pd.StringDtype("pyarrow", na_value=np.nan)
_NO_TERMS = pa.nulls(1, pa.large_string())


if TYPE_CHECKING:
    from pandas.arrays import ArrowStringArray as PlainText
else:
    PlainText = TEXT.construct_array_type()


class CodedText(PlainText):  # type: ignore[misc]
    """`terms[codes]`. Neither is ever changed in place, so copies share them."""

    terms: pa.Array
    """The missing value, then distinct texts in order, so that codes sort as their texts do.
    Some may be on no record."""
    codes: Array
    _dtype = TEXT
    _cache: dict[str, Any]
    """What has been worked out from them. pandas clears it when a value is set."""

    def __init__(self, values: Any, **_: Any) -> None:
        self._pa_array = values

    @classmethod
    def of(cls, terms: pa.Array, codes: Array, seen: Array | None = None) -> "CodedText":
        """`seen`, if it is known, has the distinct codes as they first appear."""
        text: CodedText = cls.__new__(cls)
        text.terms, text.codes = terms, codes.astype(_code_type(terms), copy=False)
        text._cache = {"seen": seen}
        return text

    @property
    def _pa_array(self) -> pa.ChunkedArray:
        """Where pandas keeps the text of an Arrow column."""
        if (spelt := self._cache.get("spelt")) is None:
            spelt = pa.chunked_array([self.terms.take(self.codes)])
            if len(self) <= BLOCK:  # little to keep
                self._cache["spelt"] = spelt
        return spelt

    @_pa_array.setter
    def _pa_array(self, values: pa.Array | pa.ChunkedArray) -> None:
        values = values.cast(pa.large_string())
        distinct = pc.unique(values).drop_null()
        self.terms = pa.concat_arrays([_NO_TERMS, distinct.take(pc.sort_indices(distinct))])
        self.codes = np.asarray(pc.index_in(values, self.terms)).astype(_code_type(self.terms))
        self._cache = {}

    def _from_pyarrow_array(self, values: Any) -> Any:
        return pd.array(values, dtype=TEXT)

    def __reduce__(self) -> tuple[Any, ...]:
        # A value of a record that was left out, perhaps by a blind, must not be stored.
        text = self.pruned()
        return CodedText.of, (text.terms, text.codes, text._first_seen())

    def pruned(self) -> "CodedText":
        """With only the terms that some record has."""
        used = np.union1d(self._first_seen(), [0])
        if len(used) == len(self.terms):
            return self
        return CodedText.of(self.terms.take(used), self.places_in(used))

    def as_first_seen(self) -> tuple["CodedText", Array]:
        """The texts as they first appear, and each record's place among them: from 1, or else 0."""
        seen = self._first_seen()
        seen = np.append(0, seen[seen > 0])
        return self._with(seen[1:]), self.places_in(seen)

    def _first_seen(self) -> Array:
        if (seen := self._cache.get("seen")) is None:
            seen = self._cache["seen"] = first_seen(self.codes)
        return seen

    def places_in(self, codes: Array, dtype: Any = None) -> Array:
        """For each record, the place of its code among these, or -1."""
        places = np.full(len(self.terms), -1).astype(dtype or self.codes.dtype)
        places[codes] = np.arange(len(codes))
        return self.spread(places)

    def spread(self, by_term: Array) -> Array:
        """For each record, what its term has in this array."""
        return looked_up(by_term, self.codes)

    def where_term(self, chosen: Array) -> Array:
        """True on the records whose term is chosen."""
        [codes] = np.nonzero(chosen)
        if len(codes) == 0:
            return np.zeros(len(self), bool)
        if codes[-1] - codes[0] + 1 == len(codes):
            return (self.codes >= int(codes[0])) & (self.codes <= int(codes[-1]))
        return self.spread(np.asarray(chosen))

    def respelt(self, texts: pa.Array) -> "CodedText":
        """With each term replaced by the text in its place."""
        if texts.equals(self.terms):
            return self.copy()
        new = CodedText(texts)
        return CodedText.of(new.terms, self.spread(new.codes))

    def _with(self, codes: Array) -> "CodedText":
        return CodedText.of(self.terms, codes)

    def __len__(self) -> int:
        return len(self.codes)

    @property
    def nbytes(self) -> int:
        return int(self.codes.nbytes + self.terms.nbytes)

    @property
    def _hasna(self) -> bool:
        return not self.codes.all()

    def isna(self) -> Array:
        return np.asarray(self.codes == 0)

    def copy(self) -> "CodedText":
        twin = self._with(self.codes)
        twin._cache = self._cache
        return twin

    def view(self, dtype: Any = None) -> Any:
        return self.copy() if dtype is None else super().view(dtype)

    def __getitem__(self, item: Any) -> Any:
        if isinstance(item, int | np.integer):
            code = int(self.codes[item])
            return self.terms[code].as_py() if code else np.nan
        if isinstance(item, slice):
            return self.copy() if item == slice(None) else self._with(self.codes[item])
        if isinstance(item, np.ndarray) and item.ndim == 1:
            return self._with(self.codes[check_array_indexer(self, item)])
        return super().__getitem__(item)

    def take(self, indices: Any, allow_fill: bool = False, fill_value: Any = None) -> Any:
        if allow_fill and not pd.isna(fill_value):
            return super().take(indices, allow_fill=True, fill_value=fill_value)
        indices = np.asarray(indices, np.intp)
        if allow_fill and indices.min(initial=0) < 0:
            return self._with(take(self.codes, indices, allow_fill=True, fill_value=0))
        return self._with(self.codes.take(indices))

    def factorize(self, use_na_sentinel: bool = True) -> tuple[Array, Any]:
        seen = self._first_seen()
        seen = seen[seen > 0] if use_na_sentinel else seen
        return self.places_in(seen, np.intp), self._with(seen)

    def unique(self) -> "CodedText":
        return self._with(self._first_seen())

    def isin(self, values: Any) -> Array:
        if getattr(values, "dtype", None) == TEXT:
            wanted = pa.array(values.unique())
        elif all(isinstance(value, str) for value in values):
            wanted = pa.array(list(values), pa.large_string())
        else:
            return self.where_term(pd.array(self.terms, dtype=TEXT).isin(values))
        return self.where_term(np.asarray(pc.is_in(self.terms, wanted)))

    def _cmp_method(self, other: Any, op: Callable[[Any, Any], Any]) -> Any:
        if isinstance(other, str) and op in (operator.eq, operator.ne):
            return op(self.codes, self._code_of(other))
        if isinstance(other, CodedText) and len(other) == len(self):
            left, right = (each.codes for each in on_shared_terms([self, other]))
            if op is operator.ne:
                return (left != right) | (left == 0)
            return op(left, right) & (left > 0) & (right > 0)
        return super()._cmp_method(other, op)

    def _code_of(self, text: str) -> int:
        code = bisect_left(self.terms, text, 1, key=lambda term: term.as_py()) if text else 1
        return code if code < len(self.terms) and self.terms[code].as_py() == text else -1

    def _where(self, mask: Array, value: Any) -> Any:
        if isinstance(value, str) or (isinstance(value, float) and np.isnan(value)):
            value = repeated(value if isinstance(value, str) else None, len(self))
        if getattr(value, "dtype", None) != TEXT or len(value) != len(self):
            return super()._where(mask, value)
        kept, other = on_shared_terms([self, coded(value)])
        return kept._with(np.where(mask, kept.codes, other.codes))

    def _putmask(self, mask: Array, value: Any) -> None:
        text = coded(self._where(~mask, value))
        self.terms, self.codes, self._cache = text.terms, text.codes, {}

    @classmethod
    def _concat_same_type(cls, to_concat: Sequence[Any]) -> Any:
        if any(each.dtype != TEXT for each in to_concat):
            return PlainText._concat_same_type(to_concat)
        parts = on_shared_terms([coded(each) for each in to_concat])
        return parts[0]._with(np.concatenate([part.codes for part in parts]))


def _code_type(terms: pa.Array) -> type:
    return np.uint8 if len(terms) <= 2**8 else np.uint16 if len(terms) <= 2**16 else np.uint32


def coded(text: Any) -> CodedText:
    """A text column, or its array, as codes."""
    array = text.array if isinstance(text, pd.Series | pd.Index) else text
    return array if isinstance(array, CodedText) else CodedText(pa.array(array))


def listing(texts: Sequence[str | None]) -> CodedText:
    """A few texts, for `take` to lay out on records."""
    distinct = sorted({text for text in texts if text is not None})
    codes = {text: code for code, text in enumerate([None, *distinct])}
    terms = pa.array(list(codes), pa.large_string())
    return CodedText.of(terms, np.array([codes[text] for text in texts], np.intp))


def repeated(text: str | None, count: int) -> CodedText:
    terms = _NO_TERMS if text is None else pa.array([None, text], pa.large_string())
    return CodedText.of(terms, np.full(count, text is not None, np.uint8))


def on_shared_terms(texts: Sequence[CodedText]) -> list[CodedText]:
    """The same columns, with codes that can be compared."""
    lists = {id(text.terms): text.terms for text in texts if len(text.terms) > 1}
    terms, *others = lists.values() or [_NO_TERMS]
    if not all(map(terms.equals, others)):
        terms = CodedText(pa.concat_arrays([terms, *others])).terms
    return [CodedText.of(terms, _codes_in(terms, text)) for text in texts]


def _codes_in(terms: pa.Array, text: CodedText) -> Array:
    if len(text.terms) in (1, len(terms)):
        return text.codes
    return text.spread(np.asarray(pc.index_in(text.terms, terms)).astype(_code_type(terms)))
