"""What tells a treatment: the names of variables, and the names of arms and drugs in text.

No rule here asks which subject has which arm.
"""

import re
from collections.abc import Iterable

import pandas as pd

from adam.frames.columns import TEXT, is_text

ARM_VARIABLES = ("ARM", "ARMCD", "ACTARM", "ACTARMCD")
STUDY_DRUG = "STUDY DRUG"

_ALWAYS_TELLING = re.compile(
    r"(SUPP)?(PC|PP)|DM\.ACTARMUD|SE\.(ETCD|ELEMENT|SEUPDES)|DA\.DA(REFID|SPID)"
    r"|EC\.EC(LOT|REFID|SPID)|EX\.EX(TRT|DOSE|DOSTXT|DOSTOT|DOSU|PSTRG|LOT|REFID|SPID)"
)
_OTHER_TREATMENTS = ("AG", "CM", "ML", "PR", "SU")
_TRIAL_DESIGN = ("TA", "TD", "TE", "TI", "TM", "TS", "TV")
_DOSING = ("EX", "EC", "DA", "SE")
_OF_ASSIGNMENT = re.compile(
    r"(ACT|RAND|RND|PLAN|TRUE)?_?(ARM|TRT|TREAT|TREATMENT)(\d\d|SEQ)?_?"
    r"([PA]N?|N|CD|CODE|GRP|GROUP|NAME)?|ETCD|ELEMENT"
    r"|(EX|EC)(MODIFY|DECOD|ROUTE|REFID|SPID)|DA(REFID|SPID)|(PC|PP)(ORRES|STRES[CN])"
    r"|([A-Z]{2})?(KIT|BATCH)_?(NO|NUM|ID|TYPE?)?"
)
_OF_DOSE = re.compile(
    r"([A-Z]{2}|ACT|RAND|PLAN|LAST|TOT|CUM)?_?"
    r"(TRTV?|DRUG|DOSE?(U|TXT|TOT|FRM|FRQ|RGM|LEVEL|LVL|GRP|MG)?|PSTRGU?|VAMTU?)"
    r"|[A-Z]{2}(LOT|ARM(CD)?)|LOT(NO|NUM|ID)?"
)
_IN_DOSING = re.compile(r".*(TRT|DRUG|DOS|ARM|KIT|LOT|BATCH|STRG|STRENGTH).*")
_NEUTRAL = re.compile(
    r"STUDYID|DOMAIN|U?SUBJID|SITEID|VISIT(NUM|DY)?|EPOCH|TAETORD|.*DTC"
    r"|[A-Z]{2}(SEQ|(ST|EN)?DY|DUR|TPT(NUM|REF)?|(ST|EN)(RF|R?TPT)|ELTM)"
    r"|[A-Z]{2}(OCCUR|PRESP|MOOD|STAT)"
)
_TOPIC = re.compile(r"[A-Z]{2}(TERM|TRT|DECOD|MODIFY|TEST|TESTCD)")
_ACTION_OR_CAUSE = re.compile(r"[A-Z]{2}(ACN|REL)\w*")
_STRENGTH = re.compile(r"\b[\d.,]+ ?([mµu]?g|mcg|ml|iu)\b(/\w+)*|\b(low|mid|medium|high) dose\b")
_NO_NAME = re.compile(
    r".{0,2}|[\W\d]*|none|imp|drug|dose"
    r"|(study|trial|blinded|investigational)( study| medicinal)? \w+"
)


def always_tells(name: str) -> bool:
    """Whether SDTM gives this domain, or DOMAIN.VARIABLE, the true treatment."""
    return bool(_ALWAYS_TELLING.fullmatch(name))


def is_treatment_variable(domain: str, name: str) -> bool:
    """Whether a variable or a qualifier is named like the study's treatment, a dose or a kit."""
    if is_neutral(name) or names_arms_rightly(domain, name):
        return False
    if _OF_ASSIGNMENT.fullmatch(name):
        return True
    if is_dosing(domain):
        return bool(_IN_DOSING.fullmatch(name) or _OF_DOSE.fullmatch(name))
    is_of_other = domain[:2] in _OTHER_TREATMENTS or name[:2] in _OTHER_TREATMENTS
    return not is_of_other and bool(_OF_DOSE.fullmatch(name))


def names_arms_rightly(domain: str, name: str) -> bool:
    """The trial's design is no secret, and DM's arms are replaced."""
    return domain in _TRIAL_DESIGN or (domain == "DM" and name in ARM_VARIABLES)


def is_dosing(domain: str) -> bool:
    """A split dataset such as EXIV keeps its domain's prefix."""
    return domain in _DOSING or (len(domain) == 4 and domain[:2] in ("EX", "EC"))


def is_neutral(name: str) -> bool:
    """Whether a variable only identifies a record, dates it, or says that it took place."""
    return bool(_NEUTRAL.fullmatch(name))


def is_topic(name: str) -> bool:
    return bool(_TOPIC.fullmatch(name))


def is_action_or_cause(name: str) -> bool:
    return bool(_ACTION_OR_CAUSE.fullmatch(name))


def plain_name(text: str) -> str:
    return " ".join(text.lower().split())


def distinct_texts(values: pd.Series) -> list[str]:
    return list(values.dropna().unique()) if is_text(values) else []


class DrugNames:
    """The names of the arms and treatments, with and without their strengths."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names: set[str] = set()
        self.add(names)

    def add(self, names: Iterable[str]) -> None:
        for name in map(plain_name, names):
            parts = map(plain_name, re.split(r"[+/]", _STRENGTH.sub("", name)))
            self._names.update(each for each in (name, *parts) if not _NO_NAME.fullmatch(each))
        longest_first = sorted(self._names, key=lambda name: (-len(name), name))
        choices = "|".join(r"\s+".join(map(re.escape, name.split())) for name in longest_first)
        self._pattern = re.compile(rf"(?<!\w)({choices or '(?!)'})(?!\w)", re.IGNORECASE)

    def are_all_of(self, values: pd.Series) -> bool:
        """Whether there are values, and each is one of the names."""
        texts = distinct_texts(values)
        return bool(texts) and all(plain_name(text) in self._names for text in texts)

    def occur_in(self, values: pd.Series) -> bool:
        return any(map(self._pattern.search, distinct_texts(values)))

    def replace_in(self, values: pd.Series) -> pd.Series:
        """The text with STUDY DRUG in the place of each name."""
        new = {text: self._pattern.sub(STUDY_DRUG, text) for text in distinct_texts(values)}
        return values.map(new).astype(TEXT)
