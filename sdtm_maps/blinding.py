"""Blinded builds. The study file and the source data lose the true arms before anything runs."""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from string import ascii_uppercase
from typing import Annotated, Any, Literal

import pandas as pd
from pydantic import Field

from adam.errors import DataError, DefinitionError, Problem, some, suggest
from adam.frames.columns import DTYPES, TEXT, as_plain_text
from adam.frames.keys import by_value
from adam.metadata import Dataset, Variable
from adam.settings import Names, Settings

Mode = Literal["dummy", "masked"]
_REVEALING = re.compile(
    r"PC|PP|DM\.ACTARMUD|SE\.(ETCD|ELEMENT|SEUPDES)|DA\.DA(REFID|SPID)|EC\.EC(LOT|REFID|SPID)"
    r"|EX\.EX(TRT|DOSE|DOSTXT|DOSTOT|DOSU|PSTRG|LOT|REFID|SPID)"
)
_NO_ARM = ("SCREEN FAILURE", "NOT ASSIGNED", "NOT TREATED", "UNPLANNED TREATMENT")
_NOT_BY_CHANCE = 1e-6
_VariableName = Annotated[str, Field(pattern=r"^[A-Z0-9]+\.[A-Z0-9_]+$")]


class Blinding(Settings):
    """What a blinded build does with source data that could tell the arms apart."""

    withhold: Names = []
    """Domains and DOMAIN.VARIABLE to remove, beyond the doses, kits and drug levels of SDTM."""
    stand_ins: dict[_VariableName, float | str] = {}
    """For a DOMAIN.VARIABLE that steps need, one value for all its records."""
    allow: Names = []
    """Those to keep, although they would be removed or look as if they followed the arm."""

    def hides(self, name: str) -> bool:
        listed = name in self.withhold or name in self.stand_ins
        return listed or (name not in self.allow and bool(_REVEALING.fullmatch(name)))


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

    def domains(
        self, domains: Mapping[str, Dataset], rules: Blinding, key: Path | None
    ) -> dict[str, Dataset]:
        """The domains with neither the true arms nor what `rules` withhold."""
        if "DM" not in domains or "ARM" not in domains["DM"].data:
            raise DefinitionError("A blinded build takes the arms from DM.ARM, and there is none.")
        _check_names(domains, rules)
        kept = {n: _hidden(d, rules) for n, d in domains.items() if not rules.hides(n)}
        dm = kept["DM"].data
        assigned = _assigned(dm["ARM"])
        _refuse_leaks(kept, dm["ARM"].set_axis(dm["USUBJID"])[assigned.to_numpy()], rules)
        arms = self._masked(dm, key) if self.mode == "masked" else self._dummy(dm)
        codes = {
            f"{name}CD": by_value(values, lambda arm: arm.str.upper().str.replace(" ", "").str[:20])
            for name, values in arms.items()
        }
        new = {name: values for name, values in (arms | codes).items() if name in dm}
        # The width of the true values must not show either.
        variables = {
            name: replace(each, length=None, codelist=None) if name in new else each
            for name, each in kept["DM"].variables.items()
        }
        return kept | {"DM": replace(kept["DM"], data=dm.assign(**new), variables=variables)}

    def _dummy(self, dm: pd.DataFrame) -> dict[str, pd.Series]:
        """Arms dealt in turn, in an order that only the subjects' ids decide."""
        assigned = _assigned(dm["ARM"])
        # In a crossover ARM is a sequence, which keeps its name for the steps that read it.
        present = sorted(dm["ARM"][assigned].unique())
        choices = self.arms if set(present) <= set(self.arms) else present
        ids = sorted(dm["USUBJID"][assigned], key=lambda id: hashlib.sha256(id.encode()).digest())
        names = [self.names.get(arm, arm) for arm in choices]
        dealt = dm["USUBJID"].map({id: names[n % len(names)] for n, id in enumerate(ids)})
        columns = (name for name in ("ARM", "ACTARM") if name in dm)
        return {n: dm[n].mask(_assigned(dm[n]), dealt.astype(TEXT)) for n in columns}

    def _masked(self, dm: pd.DataFrame, key: Path | None) -> dict[str, pd.Series]:
        groups = dict(zip(self._key(key), self.names.values(), strict=True))
        columns = [name for name in ("ARM", "ACTARM") if name in dm]
        if any((_assigned(dm[name]) & ~dm[name].isin(self.arms)).any() for name in columns):
            cause = (
                "DM has arms that are not the study's, as in a crossover, so none can be masked."
            )
            raise DataError(Problem(cause, "--blind masked", "Use --blind dummy."))
        return {n: dm[n].mask(_assigned(dm[n]), dm[n].map(groups).astype(TEXT)) for n in columns}

    def _key(self, key: Path | None) -> Sequence[str]:
        remedy = f"List each of {some(self.arms, 26)} on a line of its own, Group A's first."
        if key is None:
            raise DefinitionError(Problem("Masked arms need a key file.", "--mask-key", remedy))
        lines = key.read_text(encoding="utf-8-sig", errors="replace").splitlines()
        order = [line.strip() for line in lines if line.strip()]
        if sorted(order) != sorted(self.arms):
            raise DefinitionError(Problem("This does not name each arm once.", str(key), remedy))
        return order


def _assigned(arms: pd.Series) -> pd.Series:
    return arms.notna() & ~as_plain_text(arms).str.upper().isin(_NO_ARM)


def _check_names(domains: Mapping[str, Dataset], rules: Blinding) -> None:
    """A misspelt name would leave in what it was meant to take out."""
    known = [*domains, *(f"{n}.{v}" for n, domain in domains.items() for v in domain.variables)]
    named = [*rules.withhold, *rules.stand_ins, *rules.allow]
    needed = ("DM", "DM.ARM", *(f"{name}.USUBJID" for name in domains))
    DefinitionError.raise_any(
        Problem(f"There is no source {name}.", "blinding", suggest(name, known))
        if name not in known
        else Problem(f"A blinded build needs {name}.", "blinding", "Take it off the list.")
        for name in named
        if name not in known or (name in needed and rules.hides(name))
    )


def _hidden(domain: Dataset, rules: Blinding) -> Dataset:
    """A withheld variable is removed, not emptied, so that a step which reads it stops."""
    data, variables = domain.data, dict(domain.variables)
    for name in [name for name in variables if rules.hides(f"{domain.name}.{name}")]:
        if (value := rules.stand_ins.get(f"{domain.name}.{name}")) is None:
            data = data.drop(columns=name)
            del variables[name]
        else:
            kind: Literal["text", "float"] = "text" if isinstance(value, str) else "float"
            variables[name] = Variable(name, variables[name].label, kind)
            data = data.assign(**{name: pd.Series(value, data.index, dtype=DTYPES[kind])})
    keys = tuple(name for name in domain.keys if name in variables)
    if len(variables) < len(domain.variables) and keys != domain.keys:
        data = data.sort_values(list(variables), ignore_index=True)  # their order would tell
    return replace(domain, data=data, variables=variables, keys=keys)


def _refuse_leaks(domains: Mapping[str, Dataset], arms: pd.Series, rules: Blinding) -> None:
    skipped = {"DM.ARM", "DM.ARMCD", "DM.ACTARM", "DM.ACTARMCD", *rules.allow}
    DataError.raise_any(
        Problem(
            f"{some(names, 8)} would reveal the arms.",
            "blinding",
            "List each under `withhold` or `stand_ins`, or under `allow` if it is an outcome.",
        )
        for name, domain in domains.items()
        if name not in skipped and "USUBJID" in domain.data
        if (names := [n for n in _following(domain, arms) if n not in skipped])
    )


def _following(domain: Dataset, arms: pd.Series) -> Iterator[str]:
    """Variables with a value that most of one arm has and nobody else, beyond chance."""
    subject = arms.index.get_indexer(domain.data["USUBJID"])
    data, subject = domain.data[subject >= 0], subject[subject >= 0]
    arm = pd.factorize(arms)[0]
    sizes = pd.Series(arm).value_counts()
    for name in data:
        values = pd.factorize(data[name], use_na_sentinel=False)[0]
        value, holder = divmod(pd.unique(values * len(arm) + subject), len(arm))
        held = pd.Series(arm[holder]).groupby(value).agg(["min", "max", "size"])
        held = held[held["min"] == held["max"]]
        size = held["min"].map(sizes)
        chance = (size / len(arm)) ** held["size"]
        if ((2 * held["size"] > size) & (chance < _NOT_BY_CHANCE)).any():
            yield f"{domain.name}.{name}"
