"""A last look for an arm that is coded under a name which no rule knows, such as GROUP."""

from collections.abc import Iterator, Mapping

import pandas as pd

from adam.metadata import Dataset
from adam.warning import concerning, warn
from sdtm_maps.blinding import Blinding, has_an_arm
from sdtm_maps.treatment_names import ARM_VARIABLES

_NOT_BY_CHANCE = 1e-6
"""It takes about 20 subjects in an arm to reach this."""


def warn_of_leaks(domains: Mapping[str, Dataset], rules: Blinding) -> None:
    """DM still has the true arms. The warning names no value, arm or subject."""
    if "DM" not in domains or "ARM" not in (dm := domains["DM"].data):
        return
    arms = dm["ARM"].set_axis(dm["USUBJID"])[has_an_arm(dm["ARM"]).to_numpy()]
    for domain in domains.values():
        if domain.name in rules.allow or "USUBJID" not in domain.data:
            continue
        allowed = {*rules.allow, *(f"DM.{name}" for name in ARM_VARIABLES)}
        for name in _variables_following(domain, arms):
            if f"{domain.name}.{name}" not in allowed:
                with concerning("sources", domain.name, dataset=domain.name):
                    warn(
                        "may-unblind",
                        f"The values of {domain.name}.{name} follow the true arms.",
                        "List it under `withhold` or `stand_ins`, or under `allow` if it is an "
                        "outcome.",
                        variables=[name],
                    )


def _variables_following(domain: Dataset, arms: pd.Series) -> Iterator[str]:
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
            yield name
