"""The source variables that a study uses. The trace holds no others."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

from adam.datasets.declaration import DatasetEntry
from adam.datasets.plan import Plan
from adam.metadata import Dataset


def used_variables(plan: Plan, datasets: Mapping[str, Dataset]) -> dict[str, list[str]]:
    """By domain, the names that are used of it. Not all of them need be its variables."""
    used: dict[str, set[str]] = {}
    for name, entry in plan.datasets.items():
        variables = datasets[name].variables.values()
        cited = {
            source.partition(".")[::2]
            for variable in variables
            for sources in (variable.sources, *(rule.sources for rule in variable.rules))
            for source in sources
        }
        # Lineage cites every qualifier as QVAL, and does not cite what only chooses the records.
        named = _names_in_rules(entry) | {v.name for v in variables if v.origin == "Predecessor"}
        for domain in set(plan.needs[name]) - set(plan.datasets):
            used.setdefault(domain, set()).update(named, (v for d, v in cited if d == domain))
    return {domain: sorted(used[domain]) for domain in sorted(used)}


def with_used_variables(domain: Dataset, used: Collection[str]) -> Dataset:
    """The domain with its keys, and those of its variables that are used."""
    # Steps read the treatment or the test unasked, to see that they pool only records of one kind.
    topics = (f"{domain.name[:2]}{suffix}" for suffix in ("TRT", "TESTCD"))
    wanted = {"USUBJID", *domain.keys, *topics, *used}
    kept = {name: each for name, each in domain.variables.items() if name in wanted}
    return replace(domain, data=domain.data[list(kept)], variables=kept)


def _names_in_rules(entry: DatasetEntry) -> set[str]:
    rules = [entry.where, *((step.only, step.calls) for step in entry.steps)]
    return set(re.findall(r"\w+", str(rules).replace("\\n", " ").upper()))
