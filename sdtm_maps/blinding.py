"""Blinded builds. The study file and DM lose the true arms before anything runs."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from string import ascii_uppercase
from typing import Annotated, Any, Literal

import pandas as pd
from pydantic import Field

from adam.errors import DataError, DefinitionError, Problem, some
from adam.frames.columns import TEXT, as_text
from adam.metadata import Dataset
from adam.settings import Names, Settings
from sdtm_maps.treatment_names import (
    ARM_VARIABLES,
    always_tells,
    distinct_texts,
    is_treatment_variable,
    plain_name,
)

Mode = Literal["dummy", "masked"]
_NO_ARM = re.compile(
    r"screen(ing)? ?fail(ure|ed)?|scrnfail|notassgn|unassigned|unplanned treatment"
    r"|(assigned, )?not (assigned|treated|randomi[sz]ed|enrolled)"
)
_VariableName = Annotated[str, Field(pattern=r"^[A-Z0-9]+\.[A-Z0-9_]+$")]


class Blinding(Settings):
    """What a blinded build does with source data that could tell the arms apart."""

    withhold: Names = []
    """Domains and DOMAIN.VARIABLE to remove, beyond the doses, kits and drug levels of SDTM."""
    stand_ins: dict[_VariableName, float | str] = {}
    """For a DOMAIN.VARIABLE that steps need, one value for all its records."""
    allow: Names = []
    """Those to keep, although they would be withheld or draw a warning."""

    def hides(self, name: str) -> bool:
        """Whether a domain, or DOMAIN.VARIABLE, is removed or has a stand-in."""
        listed = name in self.withhold or name in self.stand_ins
        return listed or (name not in self.allow and always_tells(name))

    def removes(self, name: str) -> bool:
        return self.hides(name) and name not in self.stand_ins

    def empties(self, domain: str, name: str) -> bool:
        """Such a variable may have been collected blind, so a study that reads it still builds."""
        full = f"{domain}.{name}"
        return not (full in self.allow or self.hides(full)) and is_treatment_variable(domain, name)


@dataclass(frozen=True)
class Blind:
    mode: Mode
    arms: tuple[str, ...]
    """The true names, in the order of the study file."""

    @property
    def names(self) -> dict[str, str]:
        """The study file's first arm becomes A, whichever subjects A then holds."""
        if len(self.arms) > len(ascii_uppercase):
            raise DefinitionError(f"A blinded build takes up to {len(ascii_uppercase)} arms.")
        word = "Dummy" if self.mode == "dummy" else "Group"
        return {arm: f"{word} {ascii_uppercase[n]}" for n, arm in enumerate(self.arms)}

    def study_file(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """The study with its arms renamed. Labels and codes go, as they may state a dose."""
        as_written = ("study", "sources", "blinding")
        renamed = {k: v if k in as_written else self._renamed(v) for k, v in values.items()}
        if self.mode == "masked":  # a pool such as "All active" would hold the wrong groups
            outputs = renamed.get("outputs", [])
            renamed["outputs"] = [{k: v for k, v in o.items() if k != "pooled"} for o in outputs]
        return renamed | {"arms": [{"name": name} for name in self.names.values()]}

    def _renamed(self, node: Any) -> Any:
        if isinstance(node, dict):
            return {self._renamed(key): self._renamed(value) for key, value in node.items()}
        if isinstance(node, list):
            return [self._renamed(item) for item in node]
        if not isinstance(node, str):
            return node
        names = self.names
        quoted = "|".join(map(re.escape, names))
        return names.get(node) or re.sub(
            f"(['\"])({quoted})\\1", lambda found: f"{found[1]}{names[found[2]]}{found[1]}", node
        )

    def with_new_arms(self, domains: Mapping[str, Dataset], key: Path | None) -> dict[str, Dataset]:
        """The domains with dummy or masked arms in DM."""
        if "DM" not in domains or "ARM" not in domains["DM"].data:
            raise DefinitionError("A blinded build takes the arms from DM.ARM, and there is none.")
        dm = domains["DM"].data
        true = {name: self._respelt(dm[name]) for name in ("ARM", "ACTARM") if name in dm}
        masked = self.mode == "masked"
        new = self._masked(true, key) if masked else self._dummy(true, dm["USUBJID"])
        for name in ("ARM", "ACTARM"):
            if f"{name}CD" in dm:
                like = name if name in dm else "ARM"
                new[f"{name}CD"] = self._codes(as_text(dm[f"{name}CD"]), true[like], new[like])
        # The width of the true values must not show either.
        variables = {
            name: replace(each, type="text", length=None, codelist=None) if name in new else each
            for name, each in domains["DM"].variables.items()
        }
        return {**domains, "DM": replace(domains["DM"], data=dm.assign(**new), variables=variables)}

    def with_answers_renamed(self, domain: Dataset, rules: Blinding) -> Dataset:
        """An allowed answer, such as a guess at the arm, is renamed as the study file's is."""
        data = domain.data
        for name, values in domain.data.items():
            if f"{domain.name}.{name}" not in rules.allow or name in ARM_VARIABLES:
                continue
            # True treatments must not pass for dummy ones.
            has_other_answers = set(distinct_texts(values)) - set(self.arms)
            if has_other_answers and not is_treatment_variable(domain.name, name):
                renamed = values.map(self.names).astype(TEXT)
                data = data.assign(**{name: values.mask(values.isin(self.arms), renamed)})
        return replace(domain, data=data)

    def _respelt(self, arms: pd.Series) -> pd.Series:
        """An arm in other capitals would pass for a crossover's sequence, and keep its name."""
        known = {plain_name(arm): arm for arm in self.arms}
        spellings = {text: known.get(plain_name(text), text) for text in distinct_texts(arms)}
        return arms.map(spellings | {arm: arm for arm in self.arms}).astype(TEXT)

    def _codes(self, codes: pd.Series, true: pd.Series, new: pd.Series) -> pd.Series:
        """A subject with no arm keeps the code, unless it is an arm's. So does a sequence."""
        assigned = has_an_arm(true)
        own = {name: name.upper().replace(" ", "")[:20] for name in distinct_texts(new)}
        pairs = pd.DataFrame({"arm": true, "code": codes})[assigned].dropna().drop_duplicates()
        for arm, code in sorted(pairs.to_numpy().tolist(), reverse=True):
            own[arm] = code
        kept = codes.mask(codes.isin(distinct_texts(codes[assigned])))
        return kept.mask(assigned & codes.notna(), new.map(own).astype(TEXT))

    def _dummy(self, true: Mapping[str, pd.Series], subjects: pd.Series) -> dict[str, pd.Series]:
        """Arms dealt in turn, in an order that only the subjects' ids decide."""
        assigned = has_an_arm(true["ARM"])
        # In a crossover ARM is a sequence, which keeps its name for the steps that read it.
        present = sorted(true["ARM"][assigned].unique())
        choices = self.arms if set(present) <= set(self.arms) else present
        ids = sorted(subjects[assigned], key=lambda id: hashlib.sha256(id.encode()).digest())
        names = [self.names.get(arm, arm) for arm in choices]
        dealt = subjects.map({id: names[n % len(names)] for n, id in enumerate(ids)}).astype(TEXT)
        return {name: arms.mask(has_an_arm(arms), dealt) for name, arms in true.items()}

    def _masked(self, true: Mapping[str, pd.Series], key: Path | None) -> dict[str, pd.Series]:
        groups = dict(zip(self._key(key), self.names.values(), strict=True))
        if any((has_an_arm(arms) & ~arms.isin(self.arms)).any() for arms in true.values()):
            cause = (
                "DM has arms that are not the study's, as in a crossover, so none can be masked."
            )
            raise DataError(Problem(cause, "--blind masked", "Use --blind dummy."))
        return {n: a.mask(has_an_arm(a), a.map(groups).astype(TEXT)) for n, a in true.items()}

    def _key(self, key: Path | None) -> Sequence[str]:
        remedy = f"List each of {some(self.arms, 26)} on a line of its own, Group A's first."
        if key is None:
            raise DefinitionError(Problem("Masked arms need a key file.", "--mask-key", remedy))
        lines = key.read_text(encoding="utf-8-sig", errors="replace").splitlines()
        order = [line.strip() for line in lines if line.strip()]
        if sorted(order) != sorted(self.arms):
            raise DefinitionError(Problem("This does not name each arm once.", str(key), remedy))
        return order


def has_an_arm(arms: pd.Series) -> pd.Series:
    return arms.isin(
        [arm for arm in distinct_texts(arms) if not _NO_ARM.fullmatch(plain_name(arm))]
    )
