"""The part of a study that a build makes."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

from adam.errors import DefinitionError, Problem, some, suggest
from adam.warning import concerning, warn
from adamkit.build.withheld import plan_for_blind
from adamkit.study.loading import Study
from tlf.outputs.making import check_output
from tlf.outputs.settings import OutputEntry


def with_outputs(study: Study, patterns: Sequence[str]) -> Study:
    """The study with the outputs whose ids match a pattern such as `t-14*`."""
    ids = [output.id for output in study.definition.outputs]
    DefinitionError.raise_any(
        Problem(f"No output matches {pattern}.", "--outputs", suggest(pattern, ids))
        for pattern in patterns
        if not any(fnmatchcase(id, pattern) for id in ids)
    )
    return _keeping(study, lambda output: any(fnmatchcase(output.id, p) for p in patterns))


def tell_unmatched_ranks(study: Study) -> None:
    """A misspelt id would leave a primary output among the exploratory ones."""
    report, ids = study.definition.report, [output.id for output in study.definition.outputs]
    if study.left_out or not ids:
        return
    for rank, patterns in (("primary", report.primary), ("secondary", report.secondary)):
        for pattern in patterns:
            if not any(fnmatchcase(id, pattern) for id in ids):
                cause = f"report ranks {pattern}, which matches no output."
                with concerning("report", rank):
                    warn("value-not-found", cause, suggest(pattern, ids), values=[pattern])


def without_withheld(study: Study, say: Callable[[str], None]) -> Study:
    """The study without the datasets and outputs that need a domain which blinding withholds."""
    definition, (plan, unkept) = study.definition, plan_for_blind(study)
    lost = {name for name in definition.sources if definition.blinding.hides(name)}
    for name in plan.datasets:
        lost |= {name} if lost.intersection(plan.needs[name]) else set()
    if "ADSL" in lost:
        cause = f"ADSL reads {some(lost.intersection(plan.needs['ADSL']))}, which is withheld."
        raise DefinitionError(Problem(cause, "blinding", "Derive that in another dataset."))
    datasets = {name: entry for name, entry in plan.datasets.items() if name not in lost}
    left = _keeping(
        replace(study, plan=replace(plan, datasets=datasets)),
        lambda each: not check_output(each, definition.arms, definition.analysis_sets, datasets),
    )
    if lost or unkept:
        made = {output.id for output in left.definition.outputs}
        unmade = [output.name for output in definition.outputs if output.id not in made]
        say(f"Withheld, to keep the blind: {', '.join([*sorted(lost), *unkept, *unmade])}.")
    return left


def needs_of(study: Study, datasets: Iterable[str]) -> set[str]:
    """These datasets, and all the datasets and sources that they are made from."""
    needed = set(datasets)
    for name in reversed([*study.plan.datasets]):
        if name in needed:
            needed.update(study.plan.needs[name])
    return needed


def without(study: Study, lost: Collection[str]) -> Study:
    """The study without these sources, datasets and outputs."""
    study = with_sources(study, study.definition.sources.keys() - lost)
    datasets = {name: entry for name, entry in study.plan.datasets.items() if name not in lost}
    study = replace(study, plan=replace(study.plan, datasets=datasets))
    return _keeping(study, lambda output: output.id not in lost)


def with_sources(study: Study, names: Collection[str]) -> Study:
    """The study as if it declared only these sources. Its datasets and outputs are unchanged."""
    definition, rules = study.definition, study.definition.blinding
    absent = definition.sources.keys() - names

    def is_read(name: str) -> bool:
        return name.partition(".")[0] not in absent

    blinding = {
        "withhold": [*filter(is_read, rules.withhold)],
        "allow": [*filter(is_read, rules.allow)],
        "stand_ins": {name: value for name, value in rules.stand_ins.items() if is_read(name)},
    }
    changes = {
        "sources": {name: each for name, each in definition.sources.items() if name in names},
        "blinding": rules.model_copy(update=blinding),
    }
    stated = {name: each for name, each in study.stated["sources"].items() if name in names}
    return replace(
        study,
        definition=definition.model_copy(update=changes),
        plan=replace(study.plan, given=[name for name in study.plan.given if name in names]),
        stated={**study.stated, "sources": stated},
    )


def _keeping(study: Study, wanted: Callable[[OutputEntry], bool]) -> Study:
    pairs = zip(study.definition.outputs, study.output_places, strict=True)
    kept = [(output, place) for output, place in pairs if wanted(output)]
    definition = study.definition.model_copy(update={"outputs": [output for output, _ in kept]})
    return replace(study, definition=definition, output_places=[place for _, place in kept])
