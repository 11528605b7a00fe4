"""The programs and software, and the outputs that they made."""

from collections.abc import Iterator

from adamkit.submission.guide.facts import Facts, names_by_key, output_list, to_write
from adamkit.submission.names import CONTENTS, RESTORE, program_names
from adamkit.workspace.manifest import PACKAGES, software
from tlf.word.prose import Content, Section, TextTable

_ROLES = {"adamkit": "Runs the study files", "python": "Language", "platform": "Operating system"}


def programs(facts: Facts) -> Section:
    versions = [(name, number, (_ROLES | PACKAGES)[name]) for name, number in software().items()]
    checking = to_write(
        "who checked the datasets and outputs, and how, such as by independent programming."
    )
    return Section(
        "Programs and Software",
        [
            Section("Programs", list(_files(facts))),
            Section("Software", [TextTable({"Software": 22, "Version": 22, "Use": 56}, versions)]),
            Section("Quality Control", [checking]),
        ],
    )


def _files(facts: Facts) -> Iterator[Content]:
    if not facts.programs.files:
        yield "A blinded build keeps no copy of the study files, as they name the true arms."
        return
    yield (
        "The programs are the study files: YAML that declares each derivation and analysis, and "
        "Python for any step of the study's own. adamkit runs them, and writes define.xml from the "
        "same steps. They are submitted as ASCII text. To repeat the build, install the software "
        "below and run, in the folder of programs, these commands."
    )
    commands = [
        (f"python {RESTORE} study", f"Restores the files, and checks them against {CONTENTS}."),
        (f"adamkit build {facts.programs.rerun} --out OUT", "Makes the datasets and outputs."),
    ]
    yield TextTable({"Command": 50, "Effect": 50}, commands)
    rows = [(name, path) for path, name in program_names(facts.programs.files).items()]
    yield TextTable({"Submitted as": 50, "Study file": 50}, rows)


def outputs(facts: Facts) -> Section:
    definition = facts.study.definition
    declared = {each.id: each for each in definition.outputs}
    made = [(display, declared[display.id]) for display in facts.displays]
    rows = [
        (
            display.name,
            display.title,
            definition.analysis_sets[output.set].label,
            ", ".join(facts.datasets_read[output.id][1:]) or "ADSL",
        )
        for display, output in made
    ]
    notes = [(note, d.name, note in output.footnotes) for d, output in made for note in d.footnotes]
    arising = names_by_key((note, name) for note, name, stated in notes if not stated)
    stated = names_by_key((note, name) for note, name, stated in notes if stated)

    def noted(found: dict[str, list[str]], lead: str) -> list[Content]:
        shared = names_by_key((output_list(names), note) for note, names in found.items())
        rows = [(names, "\n".join(notes)) for names, notes in shared.items()]
        return [lead, TextTable({"Outputs": 26, "Note": 74}, rows)] if rows else ["There are none."]

    lead = (
        "Every output reads ADSL for its subjects. define.xml has Analysis Results Metadata for "
        "each one with a model, a test or a confidence interval."
        if rows
        else "This build made no tables, listings or figures."
    )
    columns = {"Output": 16, "Title": 48, "Analysis set": 21, "Datasets": 15}
    ran = (
        "The analyses wrote these footnotes as they ran. They tell of choices that the data made, "
        "of models that fell back on simpler ones, and of results that could not be estimated."
    )
    told = "The study states these footnotes. They hold the rulings that concern single outputs."
    return Section(
        "Tables, Listings and Figures",
        [
            Section("List of Outputs", [lead, TextTable(columns, rows)]),
            Section("Notes That Arose from the Data", noted(arising, ran)),
            Section("Notes Stated by the Study", noted(stated, told)),
        ],
    )
