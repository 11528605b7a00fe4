"""Method text for a reader who does not know the study file's notation."""

import re

from adam.derive.scopes import QUOTED

_IN_WORDS = {
    r"\bthis\.(?=\w)": "this record's ",
    " != ": " is not ",
    r"\bnot contains \(": "contains none of (",
    r"\bcontains \(": "contains any of (",
}
_FUNCTIONS = {
    "round": "round(x, n) keeps n decimals, with halves away from zero.",
    "proper": "proper() capitalises each word.",
    "coalesce": "coalesce() is its first value that is not missing.",
    "min": "min() passes over missing values.",
    "max": "max() passes over missing values.",
    "substr": "substr(x, start, n) is n characters of x from position start, or else all the rest.",
    "scan": "scan(x, n) is word n of x, counted from the end if n is negative.",
    "index": "index(x, part) is the position of part in x, or 0.",
    "compbl": "compbl() makes each run of white space one blank.",
    "compress": "compress() removes the characters given, or else blanks.",
    "tranwrd": "tranwrd(x, old, new) replaces each old with new.",
    "catx": "catx() joins the values that are not missing, with its first argument between them.",
}


def in_plain_words(method: str) -> str:
    parts = re.split(QUOTED, method)
    for pattern, words in _IN_WORDS.items():
        parts[::2] = [re.sub(pattern, words, part) for part in parts[::2]]
    unquoted = " ".join(parts[::2])
    legend = [text for name, text in _FUNCTIONS.items() if re.search(rf"\b{name}\(", unquoted)]
    return "\n".join(["".join(parts), *legend])
