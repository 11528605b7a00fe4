"""The Define-XML 2.1 document."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

from adam.metadata import Dataset, StudyInfo
from adam.standards import TERMINOLOGY_VERSIONS
from define.codelists import Codelists, terminology_oid
from define.displays import Display
from define.items import ADAMIG, CLASSES, OCCDS, Definitions
from define.markup import Element, element, leaf
from define.results import result_displays
from define.values import value_items

SIMULATED = "SIMULATED DATA. No record describes a real person, and no result is a finding."


def build_document(
    study: StudyInfo,
    datasets: Sequence[Dataset],
    created: datetime,
    displays: Sequence[Display],
    documents: Mapping[str, str],
) -> tuple[Element, Mapping[str, Sequence[str]]]:
    """The ODM element, with the datasets by class and then by name, and each item's sources.

    `documents` are the files to link, with their titles.
    """
    classes = [class_name for class_name, _, _ in CLASSES.values()]
    datasets = sorted(datasets, key=lambda d: (classes.index(CLASSES[d.kind][0]), d.name))
    values = {dataset.name: value_items(dataset) for dataset in datasets}
    parts = (part for lists in values.values() for each in lists.values() for part in each)
    codelists = Codelists(datasets, parts)
    definitions = Definitions(codelists, values)
    for dataset in datasets:
        definitions.add_dataset(dataset)
    definitions.leaves += [leaf(f"LF.DOC.{file}", title, file) for file, title in documents.items()]
    linked = [element("def_DocumentRef", leafID=each.get("ID")) for each in definitions.leaves]
    variables = {dataset.name: dataset.variables for dataset in datasets}
    results = result_displays(displays, variables, definitions)

    has_given = any(dataset.given_file for dataset in datasets)  # so some origins are unknown
    mark = SIMULATED if study.simulated else ""
    version = element(
        "MetaDataVersion",
        element("def_Standards", *_standards(datasets, codelists.publishers)),
        element("def_SupplementalDoc", *linked) if linked else None,
        *definitions.value_lists,
        *definitions.where.elements,
        *definitions.groups,
        *definitions.items,
        *codelists.elements(),
        *definitions.methods,
        *definitions.comments.values(),
        *definitions.leaves,
        results,
        OID=f"MDV.{study.id}.ADaM",
        Name=f"{study.id} analysis datasets" + (" (simulated)" if study.simulated else ""),
        Description=mark,
        def_DefineVersion="2.1.0",
    )
    names = element(
        "GlobalVariables",
        element("StudyName", text=study.id),
        element("StudyDescription", text=study.title),
        element("ProtocolName", text=study.id),
    )
    root = element(
        "ODM",
        element("Study", names, version, OID=f"ST.{study.id}"),
        ODMVersion="1.3.2",
        FileType="Snapshot",
        FileOID=f"DEF.{study.id}.ADaM",
        CreationDateTime=created.isoformat(timespec="seconds"),
        Originator=study.sponsor,
        SourceSystem="adamkit",
        def_Context="Other" if study.simulated or has_given else "Submission",
    )
    return root, definitions.sources


def _standards(datasets: Sequence[Dataset], publishers: Sequence[str]) -> Iterator[Element]:
    used = {CLASSES[dataset.kind][2] for dataset in datasets}
    for oid, name, version in ((ADAMIG, "ADaMIG", "1.3"), (OCCDS, "ADaM-OCCDSIG", "1.1")):
        if oid in used:
            yield element(
                "def_Standard", OID=oid, Name=name, Type="IG", Version=version, Status="Final"
            )
    for publisher in publishers:
        yield element(
            "def_Standard",
            OID=terminology_oid(publisher),
            Name="CDISC/NCI",
            Type="CT",
            PublishingSet=publisher,
            Version=TERMINOLOGY_VERSIONS[publisher],
            Status="Final",
        )
