"""The guide's title page and opening sections, and the order of the rest."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from lxml import etree

from adamkit.submission.guide.conformance import conformance
from adamkit.submission.guide.considerations import considerations
from adamkit.submission.guide.datasets import creation, descriptions
from adamkit.submission.guide.facts import Facts, to_write
from adamkit.submission.guide.programs import outputs, programs
from adamkit.workspace.version import __version__
from define.document import SIMULATED
from tlf.word.prose import Content, Section, Text, TextTable, with_section_numbers, write_prose

GUIDE = "adrg.docx"
_TITLE = "Analysis Data Reviewer's Guide"
_ACRONYMS = {
    "ADaM, ADaMIG": "Analysis Data Model, and its Implementation Guide",
    "BDS": "Basic Data Structure",
    "CDISC": "Clinical Data Interchange Standards Consortium",
    "OCCDS": "Structure for Occurrence Data",
    "PMDA": "Pharmaceuticals and Medical Devices Agency",
    "SDTM": "Study Data Tabulation Model",
}


def write_guide(facts: Facts, folder: Path) -> None:
    """Write the guide into the folder that has define.xml and validation.json."""
    sections = [
        _introduction(facts, folder / "define.xml"),
        _protocol(facts),
        considerations(facts),
        creation(facts),
        descriptions(facts),
        conformance(folder / "validation.json", facts.warnings),
        programs(facts),
        outputs(facts),
    ]
    definition = facts.study.definition
    write_prose(
        _TITLE,
        list(_cover(facts, sections)),
        sections,
        folder / GUIDE,
        study=replace(facts.info, title=definition.study.title),
        page=definition.report,
        created=facts.study.created,
        notice=facts.sources.notice,
    )


def _cover(facts: Facts, sections: Sequence[Section]) -> Iterator[Content]:
    info = facts.info
    by = [f"Protocol {info.id}", info.sponsor, f"{facts.study.created:%Y-%m-%d}"]
    yield Text("\n".join(filter(None, by)), "Subtitle")
    if info.simulated:
        yield Text(SIMULATED, "Warning")
    if facts.study.blind:
        yield Text("BLINDED BUILD. It does not show the true arms.", "Warning")
    items = list(with_section_numbers(sections))
    titles = {number: item.title for number, item in items if isinstance(item, Section)}
    open_ = [n for n, item in items if isinstance(item, Text) and item.style == "ToWrite"]
    lines = [
        f"DRAFT. adamkit {__version__} wrote this guide from the study's metadata, and no person "
        "has reviewed it. Only a person can write the parts that are marked like this one. Write "
        "them, review the rest, and remove this note. They are in:",
        *(f"    {number}  {titles[number]}" for number in dict.fromkeys(open_)),
    ]
    yield Text("\n".join(lines), "ToWrite")


def _introduction(facts: Facts, define: Path) -> Section:
    purpose = (
        f"This guide introduces the analysis datasets of study {facts.info.id}. It says how they "
        "depend on each other, who is analysed, what is imputed, how the analysis plan was read, "
        "and how far the datasets conform to the standard. define.xml has the rule for every "
        + ("variable that adamkit derived." if facts.study.plan.given else "variable.")
    )
    acronyms = TextTable({"Acronym": 24, "Meaning": 76}, list(_ACRONYMS.items()))
    standards = TextTable({"Standard or dictionary": 60, "Version": 40}, list(_used(facts, define)))
    return Section(
        "Introduction",
        [
            Section("Purpose", [purpose]),
            Section("Acronyms", [acronyms]),
            Section("Standards and Dictionaries", [standards]),
            Section("Source Data", list(_sources(facts))),
        ],
    )


def _used(facts: Facts, define: Path) -> Iterator[tuple[str, str]]:
    """The standards as define.xml states them, so that the two cannot differ."""
    with define.open("rb") as file:
        _, standards = next(etree.iterparse(file, tag="{*}Standards"))
    for each in standards:
        terms = each.get("PublishingSet")
        name = f"CDISC controlled terminology, {terms}" if terms else each.get("Name")
        yield name, each.get("Version")
    stated = standards.getparent().attrib
    yield "Define-XML", next(v for key, v in stated.items() if key.endswith("}DefineVersion"))
    yield from facts.study.definition.dictionaries.items()


def _sources(facts: Facts) -> Iterator[Content]:
    sources = facts.sources
    cutoff, origin = sources.cutoff, sources.days_since
    if given := facts.study.plan.given:
        yield (
            f"These datasets were given as finished ADaM: {', '.join(given)}. Each file is copied "
            "unchanged. adamkit did not derive them, so neither this guide nor its define.xml "
            "has their origins or rules. They are checked against the standards above, and may "
            "have been made to other versions."
        )
        yield to_write(
            "how and to which standards the given datasets were derived, and their define.xml."
        )
    if sources.sizes.keys() - given:
        yield (
            f"The {'other ' if given else ''}datasets were derived from these "
            f"{'simulated ' * sources.simulated}domains."
            + f" Data after {cutoff} were cut off, and the counts are of what remains."
            * bool(cutoff)
            + f" They have no calendar dates: each date holds days since {origin}." * bool(origin)
        )
    rows = [
        (
            name,
            records,
            ", ".join(each.name for each in facts.listed if name in facts.reads(each.name)[0]),
        )
        for name, (records, _) in sorted(sources.sizes.items())
        if name not in given
    ]
    yield TextTable({"Domain": 14, "Records": 12, "Read by": 74}, rows)
    yield to_write(
        "the version of SDTM, the date of the database lock, and any source that is not among the "
        "submitted SDTM datasets."
    )


def _protocol(facts: Facts) -> Section:
    definition = facts.study.definition
    about = [
        ("Protocol number", definition.study.id),
        ("Title", definition.study.title),
        ("Sponsor", definition.study.sponsor),
        ("Arms", "\n".join(arm.name for arm in definition.arms)),
    ]
    versions = to_write(
        "the versions of the protocol and of the analysis plan, and each amendment that changed "
        "the data or their analysis."
    )
    design = to_write(
        "the design, periods and endpoints, and which datasets and parameters hold the primary and "
        "key secondary endpoints."
    )
    table = TextTable({"Item": 24, "Value": 76}, [row for row in about if row[1]])
    return Section(
        "The Protocol",
        [Section("Number and Title", [table, versions]), Section("Design", [design])],
    )
