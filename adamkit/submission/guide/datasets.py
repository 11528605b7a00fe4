"""How the datasets are made, and what each holds."""

import re
from collections.abc import Iterator
from typing import Any

from adam.datasets.declaration import DatasetEntry
from adam.errors import some
from adam.metadata import Dataset
from adamkit.submission.guide.diagram import dependency_diagram
from adamkit.submission.guide.facts import Facts, names_by_key, output_list, to_write
from tlf.word.prose import Content, Section, Text, TextTable

_CLASSES = {"TTE": "BDS, time to event", "AE": "OCCDS, adverse event", "OTHER": "Other"}
_KINDS = {"t": "Table", "l": "Listing", "f": "Figure"}
_CITATION = re.compile(r"(Sections?|Tables?|Listings?)?([\d., ]|and|to)*")
_MOST_VARIABLES, _LONGEST_COMMENT = 6, 900


def creation(facts: Facts) -> Section:
    whole = (
        "No dataset is split. There is no intermediate dataset: each is derived from the source "
        "domains and from datasets that are described here."
    )
    if facts.study.plan.given:
        whole = (
            "adamkit split no dataset, and made no intermediate dataset. It does not know how the "
            "given datasets were made."
        )
    return Section(
        "Creation of the Datasets",
        [
            Section("Dependencies", list(_dependencies(facts))),
            Section("Split and Intermediate Datasets", [whole]),
            Section("What Was Left Out", list(_left_out(facts))),
        ],
    )


def _dependencies(facts: Facts) -> Iterator[Content]:
    if given := facts.study.plan.given:
        yield f"It is not known what the given datasets read: {', '.join(given)}."
        if len(given) == len(facts.datasets):
            return
    reads = {name: facts.reads(name) for name in facts.datasets}
    yield Text("Each dataset, with the source domains that it reads", "Caption")
    yield dependency_diagram(
        {name: derived for name, (_, derived) in reads.items()},
        {name: domains for name, (domains, _) in reads.items()},
    )
    yield Text(
        "An arrow leads to a dataset from one that it reads. Where a chain of arrows already joins "
        "two datasets, no other is drawn. The table has them all, in the order of derivation.",
        "TableNote",
    )
    rows = [(name, *map(", ".join, read)) for name, read in reads.items()]
    yield TextTable({"Dataset": 16, "Source domains": 42, "Analysis datasets": 42}, rows)


def _report_order(stem: str) -> tuple[int, str]:
    return list(_KINDS).index(stem[0]), re.sub("[0-9]+", lambda digits: digits[0].zfill(9), stem)


def _left_out(facts: Facts) -> Iterator[Content]:
    study = facts.study
    omitted = [(each.reason, each.kind, each.name) for each in study.left_out]
    omitted += [
        ("It reads a domain that is withheld to keep the blind.", "dataset", name)
        for name in study.definition.datasets
        if name not in facts.datasets
    ]
    reasons = dict.fromkeys(reason for reason, _, _ in omitted)
    names = names_by_key(((reason, kind), name) for reason, kind, name in omitted)
    titles = {each.name: each.title for each in study.left_out}
    rows = []
    for reason in reasons:
        datasets = (
            f"{name} ({titles[name]})" if titles.get(name) else name
            for name in names.get((reason, "dataset"), [])
        )
        stems = sorted(names.get((reason, "output"), []), key=_report_order)
        outputs = output_list(f"{_KINDS[stem[0]]} {stem[2:].upper()}" for stem in stems)
        rows.append(("\n".join(filter(None, [*datasets, outputs])), reason))
    failed = [each.name for each in facts.unmade]
    if passed_over := [each.name for each in facts.not_made if each.id not in failed]:
        reason = "This is a partial build: its options, or its blind, passed over these."
        rows.append((output_list(passed_over), reason))
    if failed:
        rows.append((", ".join(failed), "These failed, or lacked an input. build.log says why."))
    yield (
        "These parts of the study were not made."
        if rows
        else "Every dataset and output that the study files define was made."
    )
    yield TextTable({"Not made": 48, "Reason": 52}, rows)
    yield to_write("any analysis of the plan that the study files do not define, and why.")


def descriptions(facts: Facts) -> Section:
    rows = [
        (
            each.name,
            each.label,
            _CLASSES.get(str(each.kind), str(each.kind)),
            len(each.data),
            int(each.data["USUBJID"].nunique()) if "USUBJID" in each.data else "",
            len(each.variables),
        )
        for each in facts.listed
    ]
    columns = {"Dataset": 12, "Label": 38, "Class": 20, "Records": 10, "Subjects": 10}
    sections = [
        Section(": ".join(filter(None, [each.name, each.label])), list(_description(each, facts)))
        for each in facts.listed
    ]
    return Section(
        "The Datasets",
        [
            Section("Overview", [TextTable(columns | {"Variables": 11}, rows)]),
            Section("Descriptions", sections),
        ],
    )


def _description(dataset: Dataset, facts: Facts) -> Iterator[Content]:
    if dataset.given_file:
        yield f"Keys: {', '.join(dataset.keys) or 'not stated'}."
    else:
        yield f"{dataset.structure.rstrip('.')}. Keys: {', '.join(dataset.keys)}."
    if dataset.comment:
        is_short = len(dataset.comment) <= _LONGEST_COMMENT
        yield dataset.comment if is_short else "define.xml says how each kind of record is added."
    if dataset.name != "ADSL" and facts.displays:
        read = facts.datasets_read
        using = output_list(each.name for each in facts.displays if dataset.name in read[each.id])
        yield f"Read by {using}." if using else "No output reads it directly."
    if {"PARAMCD", "PARAM"} <= dataset.variables.keys():
        counts = dataset.data.groupby(["PARAMCD", "PARAM"], observed=True).size()
        rows = [(code, name, int(count)) for (code, name), count in counts.items()]
        yield TextTable({"PARAMCD": 16, "Parameter": 72, "Records": 12}, rows)
    notes = [
        (_concerned(note, dataset, facts), note)
        for note in _notes(facts.study.plan.datasets[dataset.name])
        if not _CITATION.fullmatch(note)
    ]
    yield TextTable(
        {"Concerns": 20, "Note (its section and table numbers are the plan's)": 80}, notes
    )


def _notes(entry: DatasetEntry) -> list[str]:
    """The notes beside the steps, and those within their arguments."""

    def within(node: Any) -> Iterator[str]:
        if isinstance(node, dict):
            if isinstance(node.get("note"), str):
                yield node["note"].strip()
            node = list(node.values())
        if isinstance(node, list):
            for item in node:
                yield from within(item)

    return list(dict.fromkeys(within([{"note": step.note, **step.calls} for step in entry.steps])))


def _concerned(note: str, dataset: Dataset, facts: Facts) -> str:
    """The parameters, or else the variables, whose method carries the note."""
    places = [
        each for step in facts.steps(dataset.name) for each in step.notes if each.text == note
    ]
    names = (
        each.parameter if name == "AVAL" and each.parameter else name
        for name in dataset.variables
        for each in places
        if each.variable == name
    )
    return some(dict.fromkeys(names), _MOST_VARIABLES) or "The records"
