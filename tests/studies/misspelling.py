"""Misspell one literal of a bundled study, and see whether a result changes in silence."""

import copy
import random
import re
import warnings
from dataclasses import dataclass, replace
from datetime import datetime

from pydantic import ValidationError

from adam import AdamkitError, CodedWarning, StudyInfo
from adam.datasets.building import derive_dataset
from adam.datasets.plan import make_plan
from adam.schema import validate
from adam.warning import concerning
from adamkit.build.simulation import write_simulated
from adamkit.study.definition import Definition
from adamkit.study.loading import load_study
from sdtm_maps import Source, load_domains
from tlf.outputs.making import Context, datasets_of, make_output

PARTS = ("arms", "analysis_sets", "codelists", "sources", "datasets", "outputs")
PROSE = {"title", "subtitles", "footnotes", "label", "note", "comment", "structure", "show"}
STOPPED, WARNED, EQUAL, SILENT = "stopped", "warned", "equal", "changed in silence"


@dataclass(frozen=True)
class Slip:
    path: tuple
    in_key: bool
    start: int
    old: str
    new: str = ""

    def __str__(self):
        return f"{'.'.join(map(str, self.path))}: {self.old!r} to {self.new!r}"

    def made_in(self, stated):
        stated = copy.deepcopy(stated)
        *way, last = self.path
        holder = stated
        for key in way:
            holder = holder[key]
        text = last if self.in_key else holder[last]
        text = text[: self.start] + self.new + text[self.start + len(self.old) :]
        if self.in_key:
            entries = [(text if key == last else key, value) for key, value in holder.items()]
            holder.clear()
            holder.update(entries)
        else:
            holder[last] = text
        return stated


def misspelt(text, rng):
    at = rng.choice([place for place, each in enumerate(text) if each.isalpha()])
    head, letter, tail = text[:at], text[at], text[at + 1 :]
    recased = [text.lower(), text.upper(), text.title()]
    mistyped = [
        head + tail,
        head + letter * 2 + tail,
        head + "X" + tail,
        head + tail[:1] + letter + tail[1:],
    ]
    return rng.choice([each for each in rng.choice([recased, mistyped]) if each and each != text])


class Trial:
    """A study as it stands, in memory, so that each slip remakes only what it can change."""

    def __init__(self, name, folder, subjects=None):
        self.study, self.folder = load_study(name), folder
        write_simulated(self.study, folder / "sdtm", 1, subjects)
        self.domains, self.datasets, self.results, self.usual = {}, {}, {}, set()
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            definition = self.study.definition
            self.domains = self._read(definition, definition.sources)
            for dataset in self.study.plan.datasets:
                self.datasets[dataset] = self._derived(
                    dataset, self.study.plan, self.domains | self.datasets
                )
        self.usual = set(self._coded(caught))

    def slips(self, seed):
        """One for each literal: what is quoted, and each value, code or key that the data hold."""
        rng, held = random.Random(seed), self.domains | self.datasets
        texts = (
            d.data[n] for d in held.values() for n, v in d.variables.items() if v.type == "text"
        )
        values = {value for each in texts for value in each.dropna().unique()}
        codes = {
            c
            for d in self.datasets.values()
            if "PARAMCD" in d.data
            for c in d.data["PARAMCD"].unique()
        }
        found = []

        def look(text, path, in_key):
            if text in values:
                spans = [(0, text)]
            else:
                spans = [(each.start(1), each[1]) for each in re.finditer(r"'([^']*)'", text)]
                bare = re.sub(r"'[^']*'", lambda each: " " * len(each[0]), text)
                if path[-1] == "value":
                    spans += [(e.start(), e[0]) for e in re.finditer(r"\w+", bare) if e[0] in codes]
            found.extend(
                Slip(path, in_key, *span) for span in spans if re.search("[A-Za-z]", span[1])
            )

        def visit(node, path):
            if isinstance(node, str):
                look(node, path, False)
            elif isinstance(node, dict | list):
                for key, value in node.items() if isinstance(node, dict) else enumerate(node):
                    if key not in PROSE:
                        if isinstance(key, str) and key in values:
                            look(key, (*path, key), True)
                        visit(value, (*path, key))

        for part in PARTS:
            visit(self.study.stated.get(part), (part,))
        return [replace(each, new=misspelt(each.old, rng)) for each in found]

    def outcome(self, slip):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            differs = False
            try:
                for differs_here in self._remade(slip):
                    differs |= differs_here
                    if set(self._coded(caught)) - self.usual:
                        return WARNED
            except (AdamkitError, ValidationError):
                return STOPPED
        return SILENT if differs else EQUAL

    def _remade(self, slip):
        """Yields, for each part that the slip reaches, whether its results differ."""
        part, entry, *_ = slip.path
        definition, old = (
            Definition.model_validate(slip.made_in(self.study.stated)),
            self.study.plan,
        )
        codelists = definition.all_codelists()
        plan = make_plan(
            definition.datasets,
            definition.sources,
            old.steps,
            codelists,
            old.dictionaries,
            old.locate,
        )
        held, changed = self.domains | self.datasets, set()
        if part == "sources":
            held |= self._read(definition, [entry])
            changed.add(entry)
            yield False
        for name in plan.datasets:
            if (
                part in ("arms", "codelists")
                or (part, entry) == ("datasets", name)
                or changed & {*plan.needs[name]}
            ):
                held[name], before = self._derived(name, plan, held), self.datasets[name]
                if not held[name].data.equals(before.data) or _lists(held[name]) != _lists(before):
                    changed.add(name)
                yield _numbers(held[name]) != _numbers(before)
        for index, output in enumerate(definition.outputs):
            if (
                part in ("arms", "analysis_sets")
                or (part, entry) == ("outputs", index)
                or changed & {*datasets_of(output)}
            ):
                before = self._usual_results(index)
                yield self._results(definition, index, held) != before

    def _read(self, definition, names):
        sources = {name: definition.sources[name] or Source() for name in names}
        return load_domains(self.folder / "sdtm", sources).datasets

    def _derived(self, name, plan, held):
        dataset, _ = derive_dataset(name, plan, held, True)
        validate(dataset)
        return dataset

    def _usual_results(self, index):
        if index not in self.results:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                definition = Definition.model_validate(self.study.stated)
                self.results[index] = self._results(definition, index, self.datasets)
            self.usual.update(self._coded(caught))
        return self.results[index]

    def _results(self, definition, index, datasets):
        """Its statistics, or a listing's count of rows. A label that is respelt changes neither."""
        sets, output = definition.analysis_sets, definition.outputs[index]
        context = Context(
            StudyInfo("", ""),
            definition.arms,
            sets,
            definition.report,
            datasets,
            datetime(2020, 1, 1),
        )
        with concerning(output=output.id):
            made = make_output(output, context)
        rows = sum(len(getattr(item, "rows", ())) for item in made.body.items)
        return sorted(f"{each.statistic} {each.value:.9g}" for each in made.statistics) or rows

    @staticmethod
    def _coded(caught):
        return (each.message.details for each in caught if isinstance(each.message, CodedWarning))


def _lists(dataset):
    return [each.codelist for each in dataset.variables.values()]


def _numbers(dataset):
    """What respelling a value that the study itself writes cannot change."""
    return {
        name: sorted(values.value_counts())
        if dataset.variables[name].type == "text"
        else values.dropna().sort_values().tolist()
        for name, values in dataset.data.items()
    }
