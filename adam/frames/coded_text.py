"""Text held as a small code for each record and a list of the distinct values.

Trial data repeat a few values over millions of records, so the engine holds all text in this way.
It is a pandas extension type, built on the documented interface alone. It has no `.str`, and a
user's code is never given it: `as_plain_text`, in columns.py, gives pandas' own text.
"""

import operator
import weakref
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pandas.api.extensions import ExtensionArray, ExtensionDtype, take
from pandas.api.indexers import check_array_indexer
from pandas.api.types import is_list_like

from adam.frames.arrays import Array, first_seen, looked_up

PLAIN_TEXT = pd.StringDtype("pyarrow", na_value=np.nan)
"""pandas' own text, which it calls `str`."""
_NO_TERMS = pa.nulls(1, pa.large_string())


class CodedTextDtype(ExtensionDtype):  # type: ignore[misc]
    name = "text"
    type = str
    na_value = np.nan

    @classmethod
    def construct_array_type(cls) -> Any:
        return CodedText

    def _get_common_dtype(self, dtypes: list[Any]) -> Any:
        return self if all(each in (self, PLAIN_TEXT) for each in dtypes) else None


TEXT = CodedTextDtype()


def is_text(values: Any) -> bool:
    """Whether a column, or its array, holds text: as codes, or as pandas' own."""
    return values.dtype is TEXT or values.dtype in (TEXT, PLAIN_TEXT)


class CodedText(ExtensionArray):  # type: ignore[misc]
    """`terms[codes]`. Neither is ever changed in place, so copies share them.

    Selecting, setting, comparing and grouping use the codes. The rest is left to plain text.
    """

    dtype = TEXT
    __pandas_priority__ = 1001  # above plain text, which so leaves an operator with both to us

    def __init__(self, terms: pa.Array, codes: Array, seen: Array | None = None) -> None:
        """`seen`, if it is known, has the distinct codes as they first appear."""
        self.terms = terms
        """The missing value, then distinct texts in order, so that codes sort as their texts do.
        Some may be on no record."""
        self.codes: Array = codes.astype(_code_type(terms), copy=False)
        self._known: dict[str, Any] = {"seen": seen}
        """What has been worked out from them, which copies share."""

    def __reduce__(self) -> tuple[Any, ...]:
        # A value of a record that was left out, perhaps by a blind, must not be stored.
        text = self.pruned()
        return CodedText, (text.terms, text.codes, text._first_seen())

    def as_plain(self) -> ExtensionArray:
        """The same values as pandas' own text."""
        if (twin := self._known.get("twin")) and (texts := twin()) is not None:
            return PLAIN_TEXT.__from_arrow__(texts)
        plain = PLAIN_TEXT.__from_arrow__(self.terms.take(self.codes))
        _pair(self, plain.__arrow_array__())
        return plain

    def pruned(self) -> "CodedText":
        """With only the terms that some record has."""
        used = np.union1d(self._first_seen(), [0])
        if len(used) == len(self.terms):
            return self
        return CodedText(self.terms.take(used), self.places_in(used))

    def as_first_seen(self) -> tuple["CodedText", Array]:
        """The texts as they first appear, and each record's place among them: from 1, or else 0."""
        seen = self._first_seen()
        seen = np.append(0, seen[seen > 0])
        return self._with(seen[1:]), self.places_in(seen)

    def _first_seen(self) -> Array:
        if (seen := self._known["seen"]) is None:
            seen = self._known["seen"] = first_seen(self.codes)
        return np.asarray(seen)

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
        new = as_coded_text(texts)
        return CodedText(new.terms, self.spread(new.codes))

    def _with(self, codes: Array) -> "CodedText":
        return CodedText(self.terms, codes)

    def _code_of(self, text: str) -> int:
        code = bisect_left(self.terms, text, 1, key=lambda term: term.as_py()) if text else 1
        return code if code < len(self.terms) and self.terms[code].as_py() == text else -1

    # All that follows is pandas' interface for an extension array.

    @classmethod
    def _from_sequence(cls, scalars: Any, *, dtype: Any = None, copy: bool = False) -> "CodedText":
        """A number is a TypeError: pandas tries this on what a function gave, to find its type."""
        if hasattr(scalars, "dtype") and is_text(scalars):
            return as_coded_text(scalars).copy()
        values = np.asarray(scalars, object)
        return as_coded_text(pa.array(values, pa.large_string(), mask=pd.isna(values)))

    @classmethod
    def _from_factorized(cls, values: Array, original: "CodedText") -> "CodedText":
        return cls._from_sequence(values)

    @classmethod
    def _concat_same_type(cls, to_concat: Sequence["CodedText"]) -> "CodedText":
        return concatenation(to_concat)

    def __len__(self) -> int:
        return len(self.codes)

    @property
    def nbytes(self) -> int:
        return int(self.codes.nbytes + self.terms.nbytes)

    def isna(self) -> Array:
        return np.asarray(self.codes == 0)

    def copy(self) -> "CodedText":
        twin = self._with(self.codes)
        twin._known = self._known
        return twin

    def __getitem__(self, item: Any) -> Any:
        if isinstance(item, int | np.integer):
            code = int(self.codes[item])
            return self.terms[code].as_py() if code else np.nan
        if isinstance(item, slice) and item == slice(None):
            return self.copy()
        return self._with(self.codes[check_array_indexer(self, item)])

    def __setitem__(self, key: Any, value: Any) -> None:
        if isinstance(value, str):
            new = constant_text(value, 1)
        else:
            new = self._from_sequence(value if is_list_like(value) else [value])
        old, new = on_shared_terms([self, new])
        codes = old.codes.copy()
        codes[check_array_indexer(self, key)] = new.codes[0] if len(new) == 1 else new.codes
        self.terms, self.codes, self._known = old.terms, codes, {"seen": None}

    def take(self, indices: Any, allow_fill: bool = False, fill_value: Any = None) -> "CodedText":
        indices = np.asarray(indices, np.intp)
        if not allow_fill or indices.min(initial=0) >= 0:
            return self._with(self.codes.take(indices))
        taken = self._with(take(self.codes, indices, allow_fill=True, fill_value=0))
        if not pd.isna(fill_value):
            taken[indices < 0] = fill_value
        return taken

    def factorize(self, use_na_sentinel: bool = True) -> tuple[Array, "CodedText"]:
        seen = self._first_seen()
        seen = seen[seen > 0] if use_na_sentinel else seen
        return self.places_in(seen, np.intp), self._with(seen)

    def unique(self) -> "CodedText":
        return self._with(self._first_seen())

    def duplicated(self, keep: Any = "first") -> Array:
        return np.asarray(pd.Index(self.codes).duplicated(keep))

    def _values_for_argsort(self) -> Array:
        return np.where(self.codes, self.codes, np.nan)  # or pandas 2.3 would rank the missing

    def isin(self, values: Any) -> Array:
        if hasattr(values, "dtype") and is_text(values):
            wanted = pa.array(values.unique())
        elif all(isinstance(value, str) for value in values):
            wanted = pa.array(list(values), pa.large_string())
        else:
            return self.where_term(PLAIN_TEXT.__from_arrow__(self.terms).isin(values))
        return self.where_term(np.asarray(pc.is_in(self.terms, wanted)))

    def equals(self, other: Any) -> bool:
        """Also true of the same values as plain text, so that the two can index alike."""
        if isinstance(other, ExtensionArray) and is_text(other):
            left, right = on_shared_terms([self, as_coded_text(other)])
            return np.array_equal(left.codes, right.codes)
        return isinstance(other, np.ndarray) and bool(
            pd.Index(other).equals(pd.Index(self, object))
        )

    def _compare(self, other: Any, relation: Callable[[Any, Any], Any]) -> Any:
        if isinstance(other, pd.Series | pd.Index | pd.DataFrame):
            return NotImplemented
        if isinstance(other, str) and relation in (operator.eq, operator.ne):
            return relation(self.codes, self._code_of(other))
        if not (isinstance(other, CodedText) and len(other) == len(self)):
            return relation(self.as_plain(), _as_operand(other))
        left, right = (each.codes for each in on_shared_terms([self, other]))
        if relation is operator.ne:
            return (left != right) | (left == 0)
        return relation(left, right) & (left > 0) & (right > 0)

    def __eq__(self, other: object) -> Any:
        return self._compare(other, operator.eq)

    def __ne__(self, other: object) -> Any:
        return self._compare(other, operator.ne)

    def __lt__(self, other: object) -> Any:
        return self._compare(other, operator.lt)

    def __le__(self, other: object) -> Any:
        return self._compare(other, operator.le)

    def __gt__(self, other: object) -> Any:
        return self._compare(other, operator.gt)

    def __ge__(self, other: object) -> Any:
        return self._compare(other, operator.ge)

    def __add__(self, other: Any) -> Any:
        if isinstance(other, pd.Series | pd.Index | pd.DataFrame):
            return NotImplemented
        return as_coded_text(self.as_plain() + _as_operand(other))

    def __radd__(self, other: Any) -> "CodedText":
        return as_coded_text(other + self.as_plain())

    def __arrow_array__(self, type: Any = None) -> pa.Array:
        return self.terms.take(self.codes).cast(type or self.terms.type)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        if len(self.terms) < len(self):
            texts = self.spread(self.terms.to_numpy(zero_copy_only=False))
        else:
            texts = self.terms.take(self.codes).to_numpy(zero_copy_only=False)
        texts[self.isna()] = np.nan
        return np.asarray(texts, dtype)

    def __iter__(self) -> Iterator[Any]:
        return iter(np.asarray(self))

    def astype(self, dtype: Any, copy: bool = True) -> Any:
        if isinstance(dtype, CodedTextDtype):
            return self.copy() if copy else self
        return np.asarray(self) if dtype == np.dtype(object) else self.as_plain().astype(dtype)

    def map(self, mapper: Any, na_action: Any = None) -> Any:
        return self.as_plain().map(mapper, na_action=na_action)

    def value_counts(self, dropna: bool = True) -> pd.Series:
        places, distinct = self.factorize(use_na_sentinel=dropna)
        counts = np.bincount(places + 1, minlength=1)[1:]
        return pd.Series(counts, pd.Index(distinct.as_plain()), name="count")

    def _reduce(
        self, name: str, *, skipna: bool = True, keepdims: bool = False, **options: Any
    ) -> Any:
        found = getattr(pd.Series(self.as_plain()), name)(skipna=skipna, **options)
        return np.array([found], object) if keepdims else found


def _code_type(terms: pa.Array) -> type:
    return np.uint8 if len(terms) <= 2**8 else np.uint16 if len(terms) <= 2**16 else np.uint32


def _as_operand(value: Any) -> Any:
    return value.as_plain() if isinstance(value, CodedText) else value


_twins: dict[int, CodedText] = {}
"""The codes of plain text that is still in use, by the identity of its Arrow array, which cannot
change. So a column that passes between a user's code and ours is converted only once."""


def _pair(text: CodedText, texts: pa.ChunkedArray) -> None:
    text._known["twin"] = weakref.ref(texts)
    _twins[id(texts)] = text.copy()
    weakref.finalize(texts, _twins.pop, id(texts), None)


def as_coded_text(text: Any) -> CodedText:
    """A text column, its array, or an Arrow array of text, as codes."""
    array = text.array if isinstance(text, pd.Series | pd.Index) else text
    if isinstance(array, CodedText):
        return array
    if getattr(array, "dtype", None) != PLAIN_TEXT:
        return _encode(pa.array(array))
    texts = array.__arrow_array__()
    if id(texts) not in _twins:
        _pair(_encode(texts), texts)
    return _twins[id(texts)].copy()


def _encode(texts: pa.Array | pa.ChunkedArray) -> CodedText:
    texts = texts.cast(pa.large_string())
    distinct = pc.unique(texts).drop_null()
    terms = pa.concat_arrays([_NO_TERMS, distinct.take(pc.sort_indices(distinct))])
    return CodedText(terms, np.asarray(pc.index_in(texts, terms)))


def few_texts(texts: Sequence[str | None]) -> CodedText:
    """A few texts, for `take` to lay out on records."""
    distinct = sorted({text for text in texts if text is not None})
    codes = {text: code for code, text in enumerate([None, *distinct])}
    terms = pa.array(list(codes), pa.large_string())
    return CodedText(terms, np.array([codes[text] for text in texts], np.intp))


def constant_text(text: str | None, count: int) -> CodedText:
    terms = _NO_TERMS if text is None else pa.array([None, text], pa.large_string())
    return CodedText(terms, np.full(count, text is not None, np.uint8))


def concatenation(texts: Sequence[CodedText]) -> CodedText:
    """One column after another."""
    parts = on_shared_terms(texts)
    return CodedText(parts[0].terms, np.concatenate([part.codes for part in parts]))


def on_shared_terms(texts: Sequence[CodedText]) -> list[CodedText]:
    """The same columns, with codes that can be compared."""
    lists = {id(text.terms): text.terms for text in texts if len(text.terms) > 1}
    terms, *others = lists.values() or [_NO_TERMS]
    if not all(map(terms.equals, others)):
        terms = _encode(pa.concat_arrays([terms, *others])).terms
    return [CodedText(terms, _codes_in(terms, text)) for text in texts]


def _codes_in(terms: pa.Array, text: CodedText) -> Array:
    if len(text.terms) in (1, len(terms)):
        return text.codes
    return text.spread(np.asarray(pc.index_in(text.terms, terms)).astype(_code_type(terms)))
