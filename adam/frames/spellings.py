"""Whether two texts are probably one value, spelt in two ways."""

import re
from functools import lru_cache

_SHORT_FORMS = {"yes": "y", "no": "n", "male": "m", "female": "f"}
# A hyphen before a digit may be a minus sign or a range, and one at the end a negative result.
_SEPARATORS = re.compile(r"[\s_]+|(?<=[^\W\d])-(?=[^\W\d])|\.$")
_LEADING_ZEROS = re.compile(r"(?<![0-9.])0+(?=[0-9])")
_SHORT_WORD, _LONG_WORD = 3, 7
_BRITISH = re.compile(r"[ao](?=e[a-z]{3}|ea\b)|(?<=[a-z]{2}o)u(?=r)")
_BRITISH_ENDING = re.compile(r"(?<=[a-z]{3}i)s(?=e[sd]?\b|ation|ing)")


def in_one_english(text: str) -> str:
    """In small letters, and with haemorrhage, tumour and randomised as Americans spell them."""
    return _BRITISH_ENDING.sub("z", _BRITISH.sub("", text.casefold()))


@lru_cache(maxsize=65_536)
def plain_spelling(text: str) -> str:
    """The text without its case, spacing and leading zeros: `Week 08` and `WEEK_8` are alike."""
    plain = _SEPARATORS.sub("", _LEADING_ZEROS.sub("", in_one_english(text.strip())))
    return _SHORT_FORMS.get(plain, plain)


def is_slip_of(text: str, other: str) -> bool:
    """Whether one slip of the keyboard would turn one into the other. Another number is no slip."""
    return _is_one_edit(text.casefold(), other.casefold()) or _is_one_edit(
        plain_spelling(text), plain_spelling(other)
    )


def _is_one_edit(text: str, other: str) -> bool:
    ours, theirs = _differing_parts(text, other)
    if any(map(str.isdigit, ours + theirs)) and ours + theirs not in ("0o", "o0", "1l", "l1"):
        return False
    return max(len(ours), len(theirs)) <= 1 or (len(ours) == 2 and ours == theirs[::-1])


def is_near_miss(text: str, other: str) -> bool:
    """As `is_slip_of`, for a text that may rightly be absent.

    Short words differ by one letter on purpose, as in ALT and AST, or Cohort A and Cohort B.
    """
    words = [each.casefold().split() for each in (text, other)]
    differing = [pair for pair in zip(*words, strict=False) if pair[0] != pair[1]]
    if len(differing) == 1 and len(words[0]) == len(words[1]):
        ours, theirs = differing[0]
        is_short = max(len(ours), len(theirs)) <= _SHORT_WORD and (ours + theirs).isalpha()
        is_short |= min(len(plain_spelling(text)), len(plain_spelling(other))) == 1
        if is_short and sorted(ours) != sorted(theirs):
            return plain_spelling(text) == plain_spelling(other)
    return is_slip_of(text, other)


def is_variant_of(text: str, other: str) -> bool:
    """As `is_slip_of`, but strict enough for two values that both occur, as Arm A and Arm B do.

    A long word has a letter more or less, or two letters exchanged, and not at its start.
    """
    words = [each.casefold().split() for each in (text, other)]
    if len(words[0]) != len(words[1]):
        return False
    differing = [pair for pair in zip(*words, strict=True) if pair[0] != pair[1]]
    if len(differing) != 1:
        return False
    ours, theirs = differing[0]
    if min(len(ours), len(theirs)) < _LONG_WORD or ours[:2] != theirs[:2]:
        return False
    replaced = all(len(part) == 1 for part in _differing_parts(ours, theirs))
    return (ours + theirs).isalpha() and not replaced and is_slip_of(ours, theirs)


def _differing_parts(ours: str, theirs: str) -> tuple[str, str]:
    """What is left of each without their common start and end."""
    start, most = 0, min(len(ours), len(theirs))
    while start < most and ours[start] == theirs[start]:
        start += 1
    end = 0
    while end < most - start and ours[-1 - end] == theirs[-1 - end]:
        end += 1
    return ours[start : len(ours) - end], theirs[start : len(theirs) - end]
