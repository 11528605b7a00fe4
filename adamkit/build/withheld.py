"""What a study asks of the variables that a blind withholds."""

import re
from dataclasses import replace

from adam.datasets.plan import Plan
from adamkit.study.loading import Study


def names_used(study: Study) -> set[str]:
    """Every word of the datasets, analysis sets and outputs. A variable that is used is one."""
    kept = (name for entry in study.plan.datasets.values() for name in entry.keep)
    return _words_but_for_keep(study).union(kept)


def plan_for_blind(study: Study) -> tuple[Plan, list[str]]:
    """The plan without the emptied variables that datasets only keep, and those variables."""
    rules, plan, words = study.definition.blinding, study.plan, _words_but_for_keep(study)
    words.update(v for e in plan.datasets.values() if e.source in plan.datasets for v in e.keep)
    entries, dropped = dict(plan.datasets), list[str]()
    for name, entry in plan.datasets.items():
        if (source := entry.source) and source not in plan.datasets and not rules.hides(source):
            lost = [v for v in entry.keep if v not in words and rules.empties(source, v)]
            keep = tuple(each for each in entry.keep if each not in lost)
            entries[name] = entry.model_copy(update={"keep": keep})
            dropped += [f"{name}.{each}" for each in lost]
    removed = {
        name
        for name in names_used(study)
        if any(rules.removes(f"{domain}.{name}") for domain in study.definition.sources)
    }
    return replace(plan, datasets=entries, withheld=removed), dropped


def _words_but_for_keep(study: Study) -> set[str]:
    stated = study.stated
    entries = (stated.get("datasets") or {}).values()
    rules = [{k: v for k, v in (entry or {}).items() if k != "keep"} for entry in entries]
    text = str([rules, stated.get("analysis_sets"), stated.get("outputs")])
    return set(re.findall(r"\w+", text.replace("\\n", " ")))
