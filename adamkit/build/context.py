"""What a build or a preview gives to each of its outputs."""

from collections.abc import Iterable, Mapping
from contextlib import suppress

from adam.dates.cutoff import cutoff_day
from adam.errors import AdamkitError
from adam.metadata import Dataset, StudyInfo
from adam.warning import concerning
from adamkit.study.loading import Study
from tlf.outputs.making import Context


def output_context(
    study: Study, datasets: Mapping[str, Dataset], simulated: bool, notice: str
) -> Context:
    """The notice follows the study's title, which heads every page."""
    definition, about = study.definition, study.definition.study
    title = f"{about.title} [{notice}]" if notice else about.title
    return Context(
        StudyInfo(about.id, title, about.sponsor, simulated),
        definition.arms,
        definition.analysis_sets,
        definition.report,
        datasets,
        study.created,
        cutoff_day(),
    )


def check_analysis_sets(study: Study, names: Iterable[str], adsl: Dataset) -> None:
    for name in names:
        # An error is for the outputs that use the set to report.
        with suppress(AdamkitError), concerning("analysis_sets", name, dataset=adsl.name):
            study.definition.analysis_sets[name].holds(adsl)
