"""The failures of a build: which of them stop it, and what else is lost with the others."""

import os
from collections.abc import Iterable
from dataclasses import replace

from adam.errors import DataError, Problem, some
from adam.metadata import StudyInfo
from adam.warning import warn
from adamkit.build.scope import needs_of, without
from adamkit.study.loading import Study
from adamkit.workspace.progress import Progress
from adamkit.workspace.request import Request
from adamkit.workspace.unmade import DRAFT, Kind, Unmade
from tlf.outputs.making import datasets_of

_FOR_CUTOFF = ("DM", "DS")
_FOR_BLIND = ("DM", "EX", "EC")
"""Without one of these sources, the others would be cut off or blinded differently."""
_FOR_UNDATED = ("AE", "SV")
"""A cut-off places a death or a record that has no date by these."""
_PRIVATE = "The cause is on the terminal only, as it may show subjects' data."


class NothingMadeError(Exception):
    """Under --keep-going ADSL is lost, and every dataset and output needs it."""


class Shortfall:
    def __init__(self, study: Study, request: Request) -> None:
        self.study = study
        """Without what has been lost, as of the last `settle`."""
        self.unmade: list[Unmade] = []
        self._request = request
        self._for_all = {*(_FOR_CUTOFF if request.cutoff else ())}
        self._for_all.update(_FOR_BLIND if study.blind else ())
        outputs = study.definition.outputs
        self._spared = {*study.definition.sources, *study.plan.datasets, *(o.id for o in outputs)}
        """Those whose failure does not stop the build."""
        if request.keep_going:
            return
        if request.outputs and not request.adam_only:
            read = needs_of(study, (name for output in outputs for name in datasets_of(output)))
            self._spared -= {*read, *self._for_all, "DM", *(output.id for output in outputs)}
        else:
            self._spared.clear()

    @property
    def may_go_on(self) -> bool:
        return bool(self._spared)

    def add(self, kind: Kind, name: str, problems: Iterable[Problem]) -> None:
        self.unmade.append(Unmade(kind, name, tuple(dict.fromkeys(problems))))

    def settle(self) -> Study:
        """Stop if a failure must stop the build. If not, give the study that is left."""
        if any(each.name not in self._spared for each in self.unmade if each.problems):
            DataError.raise_any(problem for each in self.unmade for problem in each.problems)
        study, lost = self.study, {each.name for each in self.unmade}

        def lose_if_lacking(kind: Kind, name: str, needs: Iterable[str]) -> None:
            if name not in lost and (lacking := sorted(lost.intersection(needs))):
                self.unmade.append(Unmade(kind, name, needs=tuple(lacking)))
                lost.add(name)

        for name in study.plan.datasets:
            needs = [*study.plan.needs[name], *(self._for_all if name == "ADSL" else ())]
            lose_if_lacking("dataset", name, needs)
        for output in () if self._request.adam_only else study.definition.outputs:
            lose_if_lacking("output", output.id, datasets_of(output))
        if "ADSL" in lost:
            raise NothingMadeError
        self.study = without(study, lost) if lost else study
        return self.study

    def tell(self, progress: Progress) -> list[Unmade]:
        """List them on the terminal and in the log. Gives them as a file may tell of them."""
        if not self.unmade:
            return []
        if not self._request.keep_going:
            names = [each.name for each in self.unmade]
            warn(
                "not-made",
                f"The build lacks {some(names)}, which the chosen outputs do not need.",
                "Correct the causes that follow.",
                values=names,
            )
        recorded = list(map(self._for_files, self.unmade))
        for show, listed in ((progress.on_message, self.unmade), (progress.log, recorded)):
            for each in listed:
                start = f"Not {'read' if each.kind == 'source' else 'made'}: {each.name}."
                show((" " if each.needs else "\n  ").join([start, *each.causes]))
        for each in self.unmade:
            if self._request.cutoff and each.kind == "source" and each.name in _FOR_UNDATED:
                progress.say(
                    f"Without {each.name}, the cut-off may have kept a later fact that has no date."
                )
        return recorded

    def _for_files(self, unmade: Unmade) -> Unmade:
        """They are the same wherever the data lie, and keep the promises of the build's options."""
        is_private = not self._request.traced or (self.study.blind and unmade.kind == "source")
        problems = []
        for problem in unmade.problems:
            where = problem.where
            if data := self._request.data:
                where = "" if where == str(data) else where.removeprefix(f"{data}{os.sep}")
            problems.append(Problem(_PRIVATE) if is_private else replace(problem, where=where))
        return replace(unmade, problems=tuple(dict.fromkeys(problems)))


def as_draft(info: StudyInfo) -> StudyInfo:
    return replace(info, title=f"{info.title} [{DRAFT}]")
