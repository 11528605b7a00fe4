"""Lists of items in short: POMS01-POMS65, or by number as a plan gives them."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from itertools import groupby

from adam.derive.phrases import in_words
from adam.errors import suggest

ALL = "all"
_LONGEST_RUN = 1000


def _split(code: str) -> tuple[str, str]:
    stem = code.rstrip("0123456789")
    return stem, code[len(stem) :]


def spelt_out(entry: str) -> list[str]:
    """The codes of one entry: a code, a run such as A01-A12, or several parted by commas."""
    if "," in entry:
        return [code for part in entry.split(",") for code in spelt_out(part)]
    first, dash, last = (part.strip() for part in entry.partition("-"))
    if not dash:
        return [first]
    (stem, start), (other_stem, end) = _split(first), _split(last)
    if start and end and stem == other_stem and 0 < int(end) - int(start) < _LONGEST_RUN:
        codes = [f"{stem}{number:0{len(start)}}" for number in range(int(start), int(end) + 1)]
        if codes[-1] == last:
            return codes
    raise ValueError(f"{entry} is not a run of items. Write it as in Q01-Q12, or 1-12.")


def resolve(
    entries: Iterable[str], items: Collection[str], scores: Sequence[str] = ()
) -> list[str]:
    """The codes that a list means. A number is the item whose code ends in it."""
    codes: list[str] = []
    for name in (name for entry in entries for name in spelt_out(entry)):
        if name == ALL:
            codes += items
        elif re.fullmatch("[0-9]+", name):
            codes.append(_numbered(int(name), items))
        elif name in items or name in scores:
            codes.append(name)
        else:
            remedy = suggest(name, [*items, *scores])
            raise ValueError(f"{name} is not an item, or a score above this one. {remedy}")
    refuse_repeats(codes)
    return codes


def _numbered(number: int, items: Collection[str]) -> str:
    found = [code for code in items if (digits := _split(code)[1]) and int(digits) == number]
    if len(found) != 1:
        which = f"may be {in_words(found, 'or')}" if found else "is not among the items"
        raise ValueError(f"Item {number} {which}. Give its code.")
    return found[0]


def refuse_repeats(codes: Iterable[str]) -> None:
    if repeated := [code for code, count in Counter(codes).items() if count > 1]:
        raise ValueError(f"{in_words(repeated)} may be listed only once.")


def in_short(codes: Sequence[str]) -> str:
    """The list in words, with each run of three or more as its ends."""

    def run_of(entry: tuple[int, str]) -> tuple[object, ...]:
        place, code = entry
        stem, digits = _split(code)
        return (stem, len(digits), int(digits) - place) if digits else (code,)

    parts: list[str] = []
    for _, members in groupby(enumerate(codes), run_of):
        run = [code for _, code in members]
        parts += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return in_words(parts)
