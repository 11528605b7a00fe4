"""Takes treatments and doses out of the sources as they are read, before a check can quote one."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

import pandas as pd

from adam.errors import DefinitionError, Problem, suggest
from adam.frames.columns import DTYPES
from adam.frames.keys import by_value
from adam.io.spelling import to_text
from adam.metadata import Dataset, Variable, VariableType
from adam.warning import concerning, warn
from sdtm_maps import treatment_names as names
from sdtm_maps.blinding import Blinding
from sdtm_maps.mapping import Column, MappedDomain, type_after_mapping
from sdtm_maps.source import Source

_ALLOW = "list it under `allow` in `blinding`."


class Withholder:
    """One reading of a study's sources. It learns the names of the drugs from EX and EC."""

    def __init__(self, rules: Blinding, arms: Iterable[str], domains: Iterable[str]) -> None:
        self._rules, self._drugs = rules, names.DrugNames(arms)
        self.unread = [name for name in domains if rules.hides(name)]
        """The domains that are withheld whole. Not even their faults may show."""
        if "DM" in self.unread:
            raise DefinitionError(
                Problem("A blinded build needs DM.", "blinding", "Take it off the list.")
            )
        self._emptied: dict[str, list[str]] = {}

    def withholds(self, domain: str, name: str) -> bool:
        """Whether the variable's name is enough to withhold it."""
        if f"{domain}.{name}" in ("DM.ARM", f"{domain}.USUBJID"):
            return False
        return self._rules.hides(f"{domain}.{name}") or self._rules.empties(domain, name)

    def is_secret(self, domain: str, name: str) -> bool:
        """Whether no message may quote the variable."""
        return name in names.ARM_VARIABLES or self.withholds(domain, name)

    def withhold_columns(self, table: MappedDomain, source: Source) -> None:
        """Put stand-ins in the place of the columns that are withheld."""
        domain = table.domain
        for name in ("EXTRT", "ECTRT"):
            if name in table.columns and f"{domain}.{name}" not in self._rules.allow:
                self._drugs.add(names.distinct_texts(table.columns[name][1]))
        for name, (variable, values) in list(table.columns.items()):
            if self.withholds(domain, name) or self._holds_treatments(domain, name, values):
                table.withheld[name] = variable, values
                table.columns[name] = self._stand_in(domain, variable, values.index, source)
            elif name in names.ARM_VARIABLES or self._names_drug(domain, name, values):
                table.secret.add(name)

    def take_qualifiers(self, supplement: MappedDomain) -> list[Variable]:
        """Take the records of withheld qualifiers out of a SUPP-- dataset, and give their names.

        Who has such a record may tell as much as its value.
        """
        if not {"QNAM", "QVAL"} <= supplement.columns.keys():
            return []
        domain = supplement.domain.removeprefix("SUPP")
        text = {n: to_text(values, each.type) for n, (each, values) in supplement.columns.items()}
        qualifiers = by_value(text["QNAM"], lambda each: each.str.strip().str.upper())
        taken = []
        for name in sorted(names.distinct_texts(qualifiers)):
            own = qualifiers.isin([name])
            values = text["QVAL"][own]
            if self.withholds(domain, name) or self._holds_treatments(domain, name, values):
                labels = names.distinct_texts(text["QLABEL"][own]) if "QLABEL" in text else []
                cited = (f"{supplement.domain}.QVAL",)
                taken.append(Variable(name, min(labels, default=""), sources=cited))
        kept = ~qualifiers.isin([each.name for each in taken])
        supplement.columns = {n: (v, values[kept]) for n, (v, values) in supplement.columns.items()}
        return taken

    def add_stand_ins(self, table: MappedDomain, taken: Iterable[Variable], source: Source) -> None:
        """Give a domain the qualifiers that were taken from its supplement."""
        index = table.columns["USUBJID"][1].index
        for variable in taken:
            if variable.name not in table.columns:
                table.columns[variable.name] = self._stand_in(table.domain, variable, index, source)

    def secret_qualifiers(self, qualifiers: MappedDomain) -> set[str]:
        columns = qualifiers.columns.items()
        return {n for n, (_, values) in columns if self._names_drug(qualifiers.domain, n, values)}

    def finish(self, domains: Mapping[str, Dataset]) -> dict[str, Dataset]:
        """The checked domains without the variables that are removed."""
        self._check_names(domains)
        return {name: self._finished(domain) for name, domain in domains.items()}

    def warn_of(self, domains: Mapping[str, Dataset], named: Collection[str]) -> None:
        """Warn of what is left that may tell an arm, and of what the study needs and has lost.

        `named` are the names that the study's datasets and outputs use. No warning says how many
        records it concerns, or which.
        """
        for domain in domains.values():
            self._warn_of_domain(domain, named)

    def _warn_of_domain(self, domain: Dataset, named: Collection[str]) -> None:
        emptied = self._emptied.get(domain.name, [])
        with concerning("sources", domain.name, dataset=domain.name):
            for name, values in domain.data.items():
                full = f"{domain.name}.{name}"
                if full in (*self._rules.allow, *self._rules.stand_ins):
                    continue
                if name in emptied:
                    if name in named:
                        _warn_of_loss(domain.name, name)
                elif self._names_drug(domain.name, name, values):
                    _warn_of_leak(f"{full} has text that names an arm or a study drug.", name)
                elif name in named and self._describes_dosing(domain.name, name):
                    _warn_of_leak(f"{full} describes the dosing, so it may differ by arm.", name)

    def warn_of_choosing(self, domain: str, variables: Iterable[str]) -> None:
        """`variables` are those that the source's `where` reads."""
        for name in variables:
            if self.withholds(domain, name):
                cause = f"`where` reads the true {name}, so the records kept may tell the arms."
                remedy = f"Choose them by another variable. If it tells no subject's arm, {_ALLOW}"
                warn("may-unblind", cause, remedy, variables=[name])

    def _is_judged(self, domain: str, name: str) -> bool:
        allowed = {domain, f"{domain}.{name}"}.intersection(self._rules.allow)
        return not (allowed or names.names_arms_rightly(domain, name))

    def _holds_treatments(self, domain: str, name: str, values: pd.Series) -> bool:
        """Whatever its name, a variable that holds only arms and drugs is a treatment variable."""
        is_exempt = name == "QVAL" or names.is_topic(name) or names.is_neutral(name)
        return not is_exempt and self._is_judged(domain, name) and self._drugs.are_all_of(values)

    def _names_drug(self, domain: str, name: str, values: pd.Series) -> bool:
        # A urine screen for the drug has the same name in every arm.
        is_test = name[2:] in ("TEST", "TESTCD") and not names.is_dosing(domain)
        is_exempt = is_test or (names.is_neutral(name) and name not in ("EPOCH", "VISIT"))
        return not is_exempt and self._is_judged(domain, name) and self._drugs.occur_in(values)

    def _describes_dosing(self, domain: str, name: str) -> bool:
        is_collected_blind = domain == name[:2] == "DA"  # as pill counts are
        is_exempt = is_collected_blind or names.is_neutral(name)
        return names.is_dosing(domain) and not is_exempt and self._is_judged(domain, name)

    def _stand_in(self, domain: str, variable: Variable, index: pd.Index, source: Source) -> Column:
        """One value on every record, of a type that the true values have no say in."""
        name = variable.name
        value = self._rules.stand_ins.get(f"{domain}.{name}")
        kind: VariableType = "text" if isinstance(value, str) else "float"
        if value is None:
            kind = type_after_mapping(variable, domain, source)
            kind = "float" if kind == "integer" else kind
            self._emptied.setdefault(domain, []).append(name)
        label = source.labels.get(name, variable.label)
        values = pd.Series(
            float("nan") if value in (None, "") else value, index, DTYPES[kind], name
        )
        return Variable(name, label, kind, sources=variable.sources), values

    def _finished(self, domain: Dataset) -> Dataset:
        """A variable is removed, and not emptied, so that a step which reads it stops."""
        variables = {
            name: variable
            for name, variable in domain.variables.items()
            if not self._rules.removes(f"{domain.name}.{name}")
        }
        data = domain.data[list(variables)]
        for name in filter(names.is_action_or_cause, variables):
            if self._names_drug(domain.name, name, data[name]):
                data = data.assign(**{name: self._drugs.replace_in(data[name])})
        keys = tuple(name for name in domain.keys if name in variables)
        emptied = self._emptied.get(domain.name, [])
        if any(name in emptied or self.withholds(domain.name, name) for name in domain.keys):
            # Records that only such a key told apart are still in the order of the file.
            order = [name for name in (*keys, *variables) if name not in names.ARM_VARIABLES]
            data = data.sort_values(list(dict.fromkeys(order)), ignore_index=True)
        return replace(domain, data=data, variables=variables, keys=keys)

    def _check_names(self, domains: Mapping[str, Dataset]) -> None:
        """A misspelt name would leave in what it was meant to take out."""
        rules = self._rules
        known = [*domains, *(f"{n}.{v}" for n, domain in domains.items() for v in domain.variables)]
        needed = ("DM.ARM", *(f"{name}.USUBJID" for name in domains))
        DefinitionError.raise_any(
            Problem(f"There is no source {name}.", "blinding", suggest(name, known))
            if name not in known
            else Problem(f"A blinded build needs {name}.", "blinding", "Take it off the list.")
            for name in (*rules.withhold, *rules.stand_ins, *rules.allow)
            if name.partition(".")[0] not in self.unread
            and (name not in known or (name in needed and rules.hides(name)))
        )


def _warn_of_leak(cause: str, name: str) -> None:
    remedy = f"List it under `withhold` or `stand_ins`. If it tells no subject's arm, {_ALLOW}"
    warn("may-unblind", cause, remedy, variables=[name])


def _warn_of_loss(domain: str, name: str) -> None:
    warn(
        "withheld",
        f"{domain}.{name} is withheld to keep the blind, so results made from it are not real.",
        f"Give it a value under `stand_ins`. If it tells no subject's arm, {_ALLOW}",
        variables=[name],
    )
