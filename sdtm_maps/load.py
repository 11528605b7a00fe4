"""Read, map and check the domains that a study declares."""

from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from adam.errors import DataError, DefinitionError, Problem, collecting, located
from adam.expression import variables_in
from adam.frames.columns import plain_dataset
from adam.frames.keys import keys_of, sort_order
from adam.io.files import read_numbered
from adam.io.reading import Options, without_quoted_values
from adam.metadata import Dataset
from adam.warning import concerning
from sdtm_maps import calendars, rows, schema, standard, supplemental
from sdtm_maps.locate import find_file
from sdtm_maps.mapping import (
    MappedDomain,
    add_absent,
    convert_columns,
    in_secret,
    unknown_variables,
    with_sdtm_names,
)
from sdtm_maps.source import Source
from sdtm_maps.withholding import Withholder

_READ_FIRST = {"DM": 0, "EX": 1, "EC": 1}


@dataclass(frozen=True)
class Domains:
    """A study's checked source data."""

    datasets: dict[str, Dataset]
    """By domain name in capitals, each with its keys set and its rows sorted by them."""
    files: list[Path]
    """Every file that was read."""
    days_since: str | None = None
    """The event from which the sources count days. Dates then only stand in for the counts."""


def load_domains(
    folder: Path,
    sources: Mapping[str, Source],
    on_progress: Callable[[str], None] | None = None,
) -> Domains:
    """Load the declared domains, or raise one DataError with the problems of them all.

    `on_progress` is called with each domain's name before that domain is read.
    """
    domains = load_coded_domains(folder, sources, on_progress)
    return replace(domains, datasets={n: plain_dataset(d) for n, d in domains.datasets.items()})


def load_coded_domains(
    folder: Path,
    sources: Mapping[str, Source],
    on_progress: Callable[[str], None] | None = None,
    withholder: Withholder | None = None,
) -> Domains:
    """As `load_domains`, but with text held as codes. A blinded build gives a `withholder`."""
    declared = {name.strip().upper(): source for name, source in sources.items()}
    if len(declared) < len(sources) or "" in declared:
        raise DefinitionError("`sources` has a domain twice or without a name. Name each once.")
    problems: list[Problem] = []
    datasets: dict[str, Dataset] = {}
    files: list[Path] = []
    subjects: pd.Series | None = None
    order = sorted(declared, key=lambda name: name != "DM")
    if withholder:  # which learns the names of the drugs from the first
        order.sort(key=lambda name: _READ_FIRST.get(name, 2))
    for domain in order:
        if on_progress:
            on_progress(domain)
        source = declared[domain]
        with collecting(problems), concerning("sources", domain, dataset=domain):
            table = _map(Path(folder), domain, source, files, problems, withholder)
            keys = source.keys or standard.default_keys(domain, table.columns)
            problems += schema.check(table, keys, source.required, subjects)
            if domain == "DM" and _has_subjects(table):
                subjects = table.columns["USUBJID"][1].dropna()
            if not problems:
                datasets[domain] = _sorted(table, keys)
    DataError.raise_any(problems)
    origin = rows.common_origin(declared, datasets)
    return Domains({name: datasets[name] for name in declared}, list(dict.fromkeys(files)), origin)


def _map(
    folder: Path,
    domain: str,
    source: Source,
    files: list[Path],
    problems: list[Problem],
    withholder: Withholder | None,
) -> MappedDomain:
    def is_secret(name: str) -> bool:
        return withholder is not None and withholder.is_secret(domain, name)

    def read(name: str, how: Source) -> MappedDomain:
        path = find_file(folder, how.file or name, name)
        files.append(path)
        options = Options(how.encoding, how.sheet, how.header_row, how.decimal, infer_types=False)
        # A reader knows no variables, so under a blind it may quote nothing.
        with without_quoted_values() if withholder else nullcontext():
            dataset = read_numbered(path, options)
        try:
            return with_sdtm_names(name, path, dataset, how, is_secret)
        except DataError as error:
            raise error.within(str(path)) from None

    table = read(domain, source)
    with located(str(table.path)):
        if source.where:
            secret = sorted(filter(is_secret, variables_in(source.where)))
            with in_secret() if secret else nullcontext():
                rows.keep_where(table, source.where)
            if withholder:
                withholder.warn_of_choosing(domain, secret)
        if source.days_since:
            rows.date_day_counts(table, source)
        if source.calendar:
            calendars.stack(table, source.calendar)
    if withholder:
        if domain.startswith("SUPP"):
            withholder.take_qualifiers(table)
        withholder.withhold_columns(table, source)
    convert_columns(table, source, problems)
    if source.calendar:
        with located(str(table.path)):
            calendars.date_days(table, source.calendar)
    if source.number_by is not None and _has_subjects(table):
        with located(str(table.path)):
            rows.number(table, source.number_by)
    complete = not source.supplemental
    if source.supplemental:
        file = source.supplemental if isinstance(source.supplemental, str) else None
        how = Source(
            file=file, encoding=source.encoding, missing=source.missing, decimal=source.decimal
        )
        with collecting(problems):
            supplement = read(f"SUPP{domain}", how)
            if _has_subjects(table) and standard.sequence(domain) not in table.unusable:
                with collecting(problems, str(supplement.path)):
                    supplemental.merge(table, supplement, source, problems, withholder)
                    complete = True
    if complete:
        add_absent(table, source)
        problems += unknown_variables(table, source)
    return table


def _has_subjects(table: MappedDomain) -> bool:
    return "USUBJID" in table.columns and "USUBJID" not in table.unusable


def _sorted(table: MappedDomain, keys: tuple[str, ...]) -> Dataset:
    """The table is emptied, so that only one column is held twice at a time."""
    variables = {name: variable for name, (variable, _) in table.columns.items()}
    order = sort_order(keys_of(table.frame(), keys))
    columns = {name: table.columns.pop(name)[1].array.take(order) for name in variables}
    data = pd.DataFrame(columns, copy=False)
    return Dataset(table.domain, data, variables, table.label, keys)
