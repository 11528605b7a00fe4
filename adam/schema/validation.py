"""The pandera schema of a dataset, and its failures as problems that a person can act on."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import pandas as pd

from adam.errors import DataError, DataWarning, Problem, some
from adam.frames.columns import DTYPES, coded_dataset, compact, require, with_coded_text
from adam.frames.keys import take_records
from adam.metadata import Dataset
from adam.schema import declared, general, occurrences, parameters, standard_datasets, subjects
from adam.schema.findings import Finding, samples_of
from adam.schema.kinds import likely_kind
from adam.schema.plain import as_dataset, require_dataset
from adam.schema.rules import Check, Prohibition, present
from adam.warning import warn

if TYPE_CHECKING:
    from pandera.pandas import Check as PanderaCheck
    from pandera.pandas import DataFrameSchema

_USUAL_KEYS = ("PARAMCD", "AVISIT")
CHECKS = [
    check
    for part in (declared, general, subjects, parameters, occurrences, standard_datasets)
    for check in part.CHECKS
]


def schema_for(dataset: Dataset) -> "DataFrameSchema":
    """The pandera schema that the metadata imply: columns in order, dtypes and every error rule."""
    require_dataset(dataset, "schema_for")
    dataset = _with_kind(dataset)
    rules = _rules(dataset, CHECKS)
    _warn_not_checked(dataset, (rule.cause for _, rule in rules if rule.unchecked))
    return _schema(dataset, [(c, r) for c, r in rules if not (r.warning or r.unchecked)])


def validate(dataset: Dataset | pd.DataFrame, name: str | None = None) -> None:
    """Raise one DataError with everything that is wrong; lesser findings are DataWarnings.

    A dataset that states no kind, as one read from a file, is taken for what its name and
    variables show. Whatever cannot be checked draws the warning `not-checked`. A DataFrame is read
    as by `as_dataset`, under `name` if that is given. It need not have labels, and what fails
    a standard schema such as `ADTLFB` is an error.

        validate(frame, "ADSL")
    """
    if isinstance(dataset, Dataset):
        _run(_with_kind(as_dataset(dataset, name)), CHECKS)
    else:
        dataset = _labelled_by_name(as_dataset(dataset, name, keys=()))
        _run(_with_kind(dataset), map(_as_strict_as_schemas, CHECKS))


def _as_strict_as_schemas(check: Check) -> Check:
    def rules(dataset: Dataset) -> Iterator[Prohibition]:
        return (replace(r, warning=False) if r.fails_schema else r for r in check.rules(dataset))

    return replace(check, rules=rules)


def _labelled_by_name(dataset: Dataset) -> Dataset:
    variables = {n: replace(v, label=v.label or n) for n, v in dataset.variables.items()}
    return replace(dataset, variables=variables, label=dataset.label or dataset.name)


def validate_against_adsl(dataset: Dataset | pd.DataFrame, adsl: Dataset | pd.DataFrame) -> None:
    """Raise one DataError with every way in which the dataset contradicts a valid ADSL.

    If either is a DataFrame, labels and formats are not compared.

        validate_against_adsl(adae, adsl)
    """
    has_frame = isinstance(dataset, pd.DataFrame) or isinstance(adsl, pd.DataFrame)
    dataset = as_dataset(dataset)
    adsl = adsl if isinstance(adsl, Dataset) else as_dataset(adsl, "ADSL")
    if has_frame:
        dataset, adsl = _without_attributes(dataset), _without_attributes(adsl)
    require(adsl.data, ["USUBJID"], adsl.name)
    if adsl.data["USUBJID"].duplicated().any():
        warn(
            "not-checked",
            f"USUBJID repeats in {adsl.name}, so {dataset.name} was compared with only one record "
            "of each subject.",
            f"Validate {adsl.name} first.",
        )
    kind = dataset.kind or likely_kind(dataset)
    dataset = replace(dataset, data=dataset.data.reset_index(drop=True), kind=kind)
    _run(dataset, subjects.checks_against(coded_dataset(adsl)))


def _without_attributes(dataset: Dataset) -> Dataset:
    variables = {n: replace(v, label="", format="") for n, v in dataset.variables.items()}
    return replace(dataset, variables=variables)


def _with_kind(dataset: Dataset) -> Dataset:
    if dataset.kind:
        return dataset
    kind = likely_kind(dataset) if dataset.name.startswith("AD") else None
    if kind in (None, "OTHER"):
        warn(
            "not-checked",
            f"The kind of {dataset.name} is unknown, so the rules of ADSL, BDS and occurrence "
            "data were not checked.",
            "State it, as in dataclasses.replace(dataset, kind='BDS').",
        )
    return replace(dataset, kind=kind)


def _warn_not_checked(dataset: Dataset, reasons: Iterable[str]) -> None:
    remedy = "Supply what is lacking, or check this in another way."
    for reason in dict.fromkeys(reasons):
        warn("not-checked", f"{dataset.name}: {reason}.", remedy)


def _rules(dataset: Dataset, checks: Iterable[Check]) -> list[tuple[Check, Prohibition]]:
    return [(c, rule) for c in checks if c.applies_to(dataset) for rule in c.rules(dataset)]


def _record_checks(rules: list[tuple[Check, Prohibition]]) -> list["PanderaCheck"]:
    import pandera.pandas as pandera

    def passes(rule: Prohibition) -> Callable[[pd.DataFrame], bool]:
        # One verdict a rule: pandera would copy every cell of every failing record.
        return lambda data: rule.broken is not None and not rule.broken(with_coded_text(data)).any()

    return [
        pandera.Check(passes(rule), name=check.id, error=rule.cause, ignore_na=False)
        for check, rule in rules
    ]


def _schema(dataset: Dataset, rules: list[tuple[Check, Prohibition]]) -> "DataFrameSchema":
    import pandera.pandas as pandera

    return pandera.DataFrameSchema(
        {
            name: pandera.Column(nullable=True, checks=_dtype_check(name, variable.type))
            for name, variable in dataset.variables.items()
        },
        checks=_record_checks(rules),
        strict=True,
        ordered=True,
        unique_column_names=True,
        name=dataset.name,
    )


def _dtype_check(name: str, type_: str) -> object:
    import pandera.pandas as pandera

    # Exactly the dtype of adam.frames.columns, not one that pandera takes as equivalent.
    error = f"{name} is not held as {type_}"
    return pandera.Check(lambda v: compact(v).dtype == DTYPES[type_], error=error, ignore_na=False)


def _run(dataset: Dataset, checks: Iterable[Check]) -> None:
    problems, usable = usable_part(dataset)
    findings = list(_findings(dataset, usable, checks))
    unchecked = [finding.message for finding in findings if finding.severity == "unchecked"]
    if len(dataset.data) == 0:
        unchecked.append("There are no records, so only the metadata were checked")
    _warn_not_checked(dataset, unchecked)
    for finding in findings:
        if finding.severity == "error":
            problems.append(finding.problem())
        elif finding.severity == "warning":
            warnings.warn(str(finding.problem()), DataWarning, stacklevel=3)
    DataError.raise_any(problems)


def inspect(dataset: Dataset, checks: Iterable[Check]) -> list[Finding]:
    """What these checks find. Only columns that are unlike their metadata raise an error."""
    problems, usable = usable_part(dataset)
    DataError.raise_any(problems)
    return list(_findings(usable, usable, checks))


def _findings(dataset: Dataset, usable: Dataset, checks: Iterable[Check]) -> Iterator[Finding]:
    import pandera.pandas as pandera
    from pandera.errors import SchemaErrors

    rules = [
        (check, rule)
        for check, rule in _rules(dataset, checks)
        if all(name in usable.variables for name in rule.variables)
    ]
    # `usable_part` has judged the columns, so only the rules are left.
    schema = pandera.DataFrameSchema(checks=_record_checks(rules), name=usable.name)
    try:
        # pandera keeps the schema while its frame lives, and the schema's rules hold our frame.
        schema.validate(usable.data.copy(deep=False), lazy=True, inplace=True)
    except SchemaErrors as failure:
        for error in failure.schema_errors:
            yield finding_of(usable, *rules[error.check_index])


def usable_part(dataset: Dataset) -> tuple[list[Problem], Dataset]:
    """What is wrong with the columns, and the dataset without those that no rule can read."""
    data = with_coded_text(dataset.data)
    if data.columns.has_duplicates:
        data = data.loc[:, ~data.columns.duplicated()]
    dtypes = data.dtypes.to_dict()
    variables = {
        name: variable
        for name, variable in dataset.variables.items()
        if name in dtypes and dtypes[name] == DTYPES[variable.type]
    }
    problems = [Problem(cause, dataset.name) for cause in _column_faults(dataset, dtypes)]
    if problems:
        data = data[list(variables)]
    return problems, replace(dataset, data=take_records(data, None), variables=variables)


def _column_faults(dataset: Dataset, dtypes: Mapping[str, object]) -> Iterator[str]:
    columns = dataset.data.columns
    if columns.has_duplicates:
        yield f"There is more than one column {some(columns[columns.duplicated()].unique())}."
    for name, variable in dataset.variables.items():
        if name not in dtypes:
            yield f"{name} is declared, but the data have no such column."
        elif dtypes[name] != DTYPES[variable.type]:
            yield f"{name} is declared {variable.type}, but its values are {dtypes[name]}."
    if undeclared := [name for name in dtypes if name not in dataset.variables]:
        yield f"There is no metadata for {some(undeclared)}."
    elif set(dtypes) == set(dataset.variables) and list(dtypes) != list(dataset.variables):
        yield "The columns are not in the order of their metadata."


def finding_of(dataset: Dataset, check: Check, rule: Prohibition) -> Finding:
    """The finding of a rule that is broken."""
    finding = Finding(
        check.entry,
        rule.cause,
        dataset.name,
        (rule.about,) if rule.about else tuple(dict.fromkeys(rule.variables)),
        "unchecked" if rule.unchecked else "warning" if rule.warning else "error",
        remedy=rule.remedy,
        name=check.name,
    )
    if rule.broken is None:
        return finding
    faulty = rule.broken(dataset.data)
    keys = [key for key in present(dataset, *dataset.keys or _USUAL_KEYS) if key != "STUDYID"]
    samples = samples_of(dataset.data, faulty, [*keys, *rule.variables])
    return replace(finding, count=int(faulty.sum()), samples=samples)
