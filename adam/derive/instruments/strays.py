"""Answers that exist, but do not reach their form: under another code, or without their visit."""

import re
from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from adam.derive.instruments.answers import Forms
from adam.derive.phrases import in_words
from adam.frames.keys import positions_in
from adam.frames.spellings import is_slip_of, plain_spelling
from adam.warning import warn


def warn_of_other_codes(
    others: pd.DataFrame, forms: Forms, name: str, scored: Collection[str], by: Sequence[str]
) -> list[str]:
    """`others` are the records of no instrument. Gives the items that some of them stand for."""
    items, found, strays = forms.records, {}, []
    for code in others["PARAMCD"].dropna().unique():
        alike = [item for item in scored if plain_spelling(item) == plain_spelling(code)]
        slips = [] if alike else [item for item in scored if is_slip_of(code, item)]
        if not (alike or slips):
            continue
        own = _in_category(others[others["PARAMCD"] == code], items)
        places = positions_in(items, own, by)
        form = np.append(forms.row, -1)[places]
        for item in alike or slips:
            beside = np.append(forms.present[item].to_numpy(), False)[form]
            # A code that is one letter away is another item, if any form has both.
            stray = ~beside if alike else (form >= 0) & ~beside.any()
            if stray.any():
                found[item] = code
                strays.append(own[stray])
                break
    if found:
        warn(
            "other-spelling",
            f"{name} has no item {in_words(found.values(), 'or')}, so its answers are not scored.",
            f"If {in_words(f'{code} is {item}' for item, code in found.items())}, correct it with "
            "the source's `recode`. Otherwise leave it out with `where`.",
            records=pd.concat(strays),
            variables=["PARAMCD"],
            values=found.values(),
        )
    return list(found)


def _in_category(records: pd.DataFrame, items: pd.DataFrame) -> pd.DataFrame:
    """Another questionnaire may have a code that is much the same."""
    for name in records:
        if is_category(name) and items[name].notna().any():
            records = records[records[name].isna() | records[name].isin(items[name].unique())]
    return records


def is_category(name: str) -> bool:
    return bool(re.fullmatch(r"\w\wCAT", name))


def warn_of_split_forms(forms: Forms, identities: pd.DataFrame, name: str) -> None:
    """`identities` has the `by` variables of each form."""
    present = forms.present.to_numpy()
    partial, keyless = ~present.all(axis=1), identities.isna().any(axis=1).to_numpy()
    if "USUBJID" not in identities or not (partial & keyless).any():
        return
    numbered = identities.assign(_form=np.arange(len(identities)))
    pairs = numbered[partial & keyless].merge(
        numbered[partial & ~keyless], on="USUBJID", suffixes=("", "_other")
    )
    fits = ~(present[pairs["_form"]] & present[pairs["_form_other"]]).any(axis=1)
    for key in identities.columns.drop("USUBJID"):
        fits &= (pairs[key].isna() | (pairs[key] == pairs[f"{key}_other"])).to_numpy()
    split = pairs["_form"][fits]
    lacking = [key for key in identities if identities[key].take(split).isna().any()]
    warn(
        "no-visit",
        f"Items of {name} have no {in_words(lacking, 'or')}, so they are scored apart from a form "
        "of the subject that lacks them.",
        "Fill in the missing value before this step, or identify a form by other variables in "
        "`by`.",
        records=forms.records[np.isin(forms.row, split)],
        variables=[*lacking, "PARAMCD"],
    )
