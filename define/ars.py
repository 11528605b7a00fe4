"""Results as one reporting event of CDISC's Analysis Results Standard 1.0."""

import json
import math
from collections.abc import Callable, Hashable, Sequence
from pathlib import Path
from typing import Any

from adam.expression.clauses import RangeCheck, as_clauses, spelt
from adam.expression.syntax import parse
from adam.metadata import Dataset, StudyInfo
from define.displays import AnalysisRun, Coordinates, Display, owner
from define.document import SIMULATED
from define.where import checkable

Json = dict[str, Any]
_WORD = "ST.docx"
_FILE_TYPES = {
    "id": "TE.file-types",
    "enumeration": "OutputFileTypeEnum",
    "sponsorTerms": [{"id": _WORD, "submissionValue": "docx"}],
}


def write_ars(
    study: StudyInfo, datasets: Sequence[Dataset], displays: Sequence[Display], path: Path
) -> None:
    """Write every analysis with its unrounded results, and the outputs that show them."""
    event = _Event(datasets)
    analyses = [event.analysis(run, each) for each in displays for run in each.analyses]
    contents = [_contents(each, order) for order, each in enumerate(displays, 1)]
    document = {
        "id": f"RE.{study.id}",
        "name": f"{study.id} results" + " (simulated)" * study.simulated,
        "description": f"{SIMULATED} {study.title}" if study.simulated else study.title,
        "mainListOfContents": {"name": "Outputs", "contentsList": {"listItems": contents}},
        "terminologyExtensions": [_FILE_TYPES],
        "analysisSets": list(event.sets.values()),
        "dataSubsets": list(event.subsets.values()),
        "analysisGroupings": list(event.groupings.values()),
        "methods": list(event.methods.values()),
        "analyses": analyses,
        "outputs": [_output(each) for each in displays],
    }
    text = json.dumps(document, separators=(",", ":"), check_circular=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text + "\n", encoding="utf-8", newline="\n")


class _Event:
    """What analyses share, each defined once."""

    def __init__(self, datasets: Sequence[Dataset]) -> None:
        self.variables = {dataset.name: dataset.variables for dataset in datasets}
        self.sets: dict[Hashable, Json] = {}
        self.subsets: dict[Hashable, Json] = {}
        self.groupings: dict[Hashable, Json] = {}
        self.methods: dict[Hashable, Json] = {}

    def analysis(self, run: AnalysisRun, display: Display) -> Json:
        method = self._method(run)
        operations = {(o["name"], o["description"]): o["id"] for o in method["operations"]}
        used: dict[str, None] = {}
        groups: dict[Hashable, list[Json]] = {}
        results = []
        for statistic, how, value, arm, reference, levels in run.values:
            if (key := (arm, reference, levels)) not in groups:
                groups[key] = self._groups(run, arm, reference, levels)
                used.update((group["groupingId"], None) for group in groups[key])
            result = {"operationId": operations[statistic, how], "resultGroups": groups[key]}
            if not math.isnan(value):
                result["rawValue"] = repr(value).removesuffix(".0")
            results.append(result)
        made = {
            "id": run.id,
            "name": run.name,
            "description": run.documentation,
            "reason": {"controlledTerm": display.reason},
            "purpose": {"controlledTerm": display.purpose},
            "dataset": owner(run.variable, run, self.variables) or run.datasets[0],
            "variable": run.variable,
            "analysisSetId": self._set(run),
            "dataSubsetId": run.selection and self._subset(run),
            "methodId": method["id"],
            "programmingCode": run.code and {"context": "adamkit study file", "code": run.code},
            "orderedGroupings": [
                {"order": order, "groupingId": name, "resultsByGroup": True}
                for order, name in enumerate(used, 1)
            ],
            "results": results,
        }
        return {key: value for key, value in made.items() if value}

    def _method(self, run: AnalysisRun) -> Json:
        pairs = tuple(dict.fromkeys(value[:2] for value in run.values))
        if pairs not in self.methods:
            name = f"M.{len(self.methods) + 1}"
            self.methods[pairs] = {
                "id": name,
                "name": "; ".join(dict.fromkeys(how for _, how in pairs)) or "No result",
                "operations": [
                    {"id": f"{name}.{n}", "name": statistic, "description": how, "order": n}
                    for n, (statistic, how) in enumerate(pairs, 1)
                ],
            }
        return self.methods[pairs]

    def _set(self, run: AnalysisRun) -> str:
        subjects = run.subjects
        if subjects.name not in self.sets:
            self.sets[subjects.name] = {
                "id": f"AS.{subjects.name}",
                "name": subjects.label,
                "description": subjects.condition or "All subjects of ADSL",
                **self._where(subjects.condition, lambda _: "ADSL", len(self.sets) + 1),
            }
        return f"AS.{subjects.name}"

    def _subset(self, run: AnalysisRun) -> str:
        key, order = (run.datasets, run.selection), len(self.subsets) + 1
        if key not in self.subsets:
            where = self._where(run.selection, lambda n: owner(n, run, self.variables), order)
            self.subsets[key] = {"id": f"DS.{order}", "name": run.selection, **where}
        return str(self.subsets[key]["id"])

    def _where(self, condition: str, place: Callable[[str], str | None], order: int) -> Json:
        """A condition that checks cannot say is left to the name or description."""
        clauses = as_clauses(parse(condition)) if condition else None
        alternatives = []
        for clause in clauses or ():
            checks = []
            for check in clause:
                dataset = place(check.variable)
                if not (dataset and checkable(check, self.variables[dataset])):
                    return {"level": 1, "order": order}
                checks.append(_condition(dataset, check))
            alternatives.append(_joined("AND", checks))
        return _numbered(_joined("OR", alternatives) if alternatives else {}, 1, order)

    def _groups(
        self, run: AnalysisRun, arm: str | None, reference: str | None, levels: Coordinates
    ) -> list[Json]:
        groups = []
        for role, name in (("Arm", arm), ("Reference arm", reference)):
            if name is not None:
                grouping = self._arms(run, role)["id"]
                if name in run.subjects.groups:
                    number = list(run.subjects.groups).index(name) + 1
                    groups.append({"groupingId": grouping, "groupId": f"{grouping}.{number}"})
                else:
                    groups.append({"groupingId": grouping, "groupValue": name})
        for variable, value in levels:
            group = {"groupingId": self._factor(run, variable)["id"]}
            groups.append(group if value is None else group | {"groupValue": spelt(value)})
        return groups

    def _arms(self, run: AnalysisRun, role: str) -> Json:
        dataset = (run.treatment and owner(run.treatment, run, self.variables)) or "ADSL"
        names = (run.treatment,) if run.treatment else run.subjects.treatment
        key = (role, dataset, names, tuple(run.subjects.groups.items()))
        if key not in self.groupings:
            oid, groups = f"GR.{len(self.groupings) + 1}", []
            for order, (group, arms) in enumerate(run.subjects.groups.items(), 1):
                comparator = "IN" if len(arms) > 1 else "EQ"
                checks = [_condition(dataset, RangeCheck(name, comparator, arms)) for name in names]
                where = _numbered(_joined("OR", checks) if checks else {}, 1, order)
                groups.append({"id": f"{oid}.{order}", "name": group, **where})
            single = {"groupingDataset": dataset, "groupingVariable": "".join(names)}
            self.groupings[key] = {"id": oid, "name": role, "dataDriven": False, "groups": groups}
            self.groupings[key] |= single if len(names) == 1 else {}
        return self.groupings[key]

    def _factor(self, run: AnalysisRun, variable: str) -> Json:
        """A variable, or else something such as a model's effects."""
        dataset = owner(variable, run, self.variables)
        if (key := (dataset, variable)) not in self.groupings:
            oid = f"GR.{len(self.groupings) + 1}"
            self.groupings[key] = {"id": oid, "name": variable, "dataDriven": True}
            if dataset:
                self.groupings[key] |= {"groupingDataset": dataset, "groupingVariable": variable}
        return self.groupings[key]


def _condition(dataset: str, check: RangeCheck) -> Json:
    about = {"dataset": dataset, "variable": check.variable, "comparator": check.comparator}
    return {"condition": {**about, "value": list(check.values)}}


def _joined(operator: str, clauses: list[Json]) -> Json:
    compound = {"compoundExpression": {"logicalOperator": operator, "whereClauses": clauses}}
    return compound if len(clauses) > 1 else clauses[0]


def _numbered(clause: Json, level: int, order: int) -> Json:
    if compound := clause.get("compoundExpression"):
        inner = [_numbered(c, level + 1, n) for n, c in enumerate(compound["whereClauses"], 1)]
        clause = _joined(compound["logicalOperator"], inner)
    return {"level": level, "order": order, **clause}


def _contents(display: Display, order: int) -> Json:
    item: Json = {"level": 1, "order": order, "name": display.name, "outputId": display.id}
    analyses = [
        {"level": 2, "order": number, "name": run.name, "analysisId": run.id}
        for number, run in enumerate(display.analyses, 1)
    ]
    return item | {"sublist": {"listItems": analyses}} if analyses else item


def _output(display: Display) -> Json:
    sections = [
        {
            "sectionType": kind,
            "orderedSubSections": [
                {"order": n, "subSection": {"id": f"{display.id}.{kind}.{n}", "text": text}}
                for n, text in enumerate(lines, 1)
            ],
        }
        for kind, lines in (
            ("Title", (display.name, display.title, *display.subtitles)),
            ("Footnote", display.footnotes),
        )
        if lines
    ]
    shown = {
        "id": f"{display.id}.display",
        "name": display.name,
        "displayTitle": display.title,
        "displaySections": sections,
    }
    file = {
        "name": display.id,
        "fileType": {"sponsorTermId": _WORD},
        "location": f"../{display.file}",
    }
    return {
        "id": display.id,
        "name": display.name,
        "fileSpecifications": [file],
        "displays": [{"order": 1, "display": shown}],
    }
