"""A build's warnings: each placed in the study file, and either accepted by a waiver or shown."""

from dataclasses import replace

from adam.warning import WarningDetails
from adamkit.study.loading import Study
from adamkit.workspace.manifest import WarningCounts
from adamkit.workspace.progress import NOTE, WARNING, ListedWarning, Progress


class WarningList:
    def __init__(self, study: Study, progress: Progress, *, keeps_samples: bool = True) -> None:
        """Unless it `keeps_samples`, the sample records are on the terminal and in no file."""
        self._study, self._progress, self._keeps_samples = study, progress, keeps_samples
        self._waivers = [each for each in study.definition.waivers if each.is_for_warnings]
        self._listed: dict[WarningDetails, ListedWarning] = {}

    def add(self, details: WarningDetails) -> None:
        details = replace(details, where=self._place(details))
        if details in self._listed:
            return
        reason = next((each.reason for each in self._waivers if each.accepts(details)), None)
        self._listed[details] = ListedWarning(details, reason)
        kept = details if self._keeps_samples else replace(details, samples=())
        if reason:
            self._progress.log(f"  Accepted {replace(kept, remedy='')} Reason: {reason}")
        elif self._keeps_samples:
            self._progress.say(f"{WARNING}{details}")
        else:
            self._progress.log(f"{WARNING}{kept}")
            self._progress.on_message(f"{WARNING}{details}")

    @property
    def listed(self) -> list[ListedWarning]:
        return list(self._listed.values())

    @property
    def counts(self) -> WarningCounts:
        accepted = sum(each.waiver is not None for each in self.listed)
        return WarningCounts(len(self._listed) - accepted, accepted)

    def tell_unused_waivers(self) -> None:
        for waiver in self._waivers:
            if not any(map(waiver.accepts, self._listed)):
                self._progress.say(f"{NOTE}The waiver of {waiver.scope} matches no warning.")

    def _place(self, details: WarningDetails) -> str:
        study = self._study
        if details.output:
            name, index = study.output_entries[details.output]
            return f"{study.locate(('outputs', index, *details.keys))} ({name})"
        if not details.keys:
            return details.where
        place = study.locate(details.keys)
        return f"{place} ({details.dataset})" if details.dataset else place
