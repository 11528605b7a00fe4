"""From the command's options to its outputs."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import cast
from uuid import uuid4

from pydantic import TypeAdapter, ValidationError

from adam.compare import Tolerance
from adam.compare.result import IGNORABLE, Ignorable
from adam.errors import DefinitionError, Problem, suggest
from adam.expression import Condition
from adam.settings import message_of
from adamkit.compare.running import CompareOptions
from adamkit.compare.summary import Summary


def option_items(options: Sequence[str]) -> list[str]:
    """The items of an option that may be repeated, or hold several."""
    return [item.strip() for option in options for item in option.split(",") if item.strip()]


def parse_tolerances(
    absolute: Sequence[str], relative: Sequence[str]
) -> tuple[Tolerance | None, dict[str, Tolerance]]:
    """From options such as 1e-8 and AVAL=0.01: the tolerance of all, and those by variable."""
    bounds: dict[str, dict[str, float]] = {}
    problems = []
    for kind, option, items in (
        ("absolute", "--tolerance", absolute),
        ("relative", "--relative", relative),
    ):
        for item in items:
            name, _, number = item.rpartition("=")
            try:
                bound = getattr(Tolerance.model_validate({kind: number}), kind)
                bounds.setdefault(name.strip().upper(), {})[kind] = bound
            except ValidationError:
                allowed = "0 or more" + " and below 1" * (kind == "relative")
                remedy = f"Give a number, {allowed}, such as 1e-8 or AVAL=0.005."
                problems.append(Problem(f"{item} is no tolerance.", option, remedy))
    DefinitionError.raise_any(problems)
    tolerances = {name: Tolerance(**each) for name, each in bounds.items()}
    return tolerances.pop("", None), tolerances


def parse_kinds(options: Sequence[str]) -> list[Ignorable]:
    names = option_items(options)
    DefinitionError.raise_any(
        Problem(f"{name} is no kind of difference.", "--ignore", suggest(name, IGNORABLE))
        for name in names
        if name not in IGNORABLE
    )
    return cast(list[Ignorable], names)


def parse_condition(text: str | None) -> str | None:
    try:
        return TypeAdapter(Condition).validate_python(text) if text else None
    except ValidationError as error:
        cause = message_of(error.errors()[0])
        raise DefinitionError(Problem(cause, "--where")) from None


def check_targets(
    request: CompareOptions, json_file: Path | None, report: Path | None, force: bool
) -> None:
    """An earlier report may have been signed, and an input is never replaced."""
    problems = []
    folders = [place.resolve() for place in (request.base, request.qc) if place.is_dir()]
    inputs = [place.resolve() for place in (request.base, request.qc, request.plan) if place]
    for path, extension in ((json_file, ".json"), (report, ".docx")):
        if path is None:
            continue
        if path.suffix.lower() != extension or path.is_dir():
            problems.append(Problem(f"Name a {extension} file.", str(path)))
        elif path.resolve() in inputs or (path is json_file and path.resolve().parent in folders):
            cause = "This is, or would be taken for, one of the files compared."
            problems.append(Problem(cause, str(path), "Name a file elsewhere."))
        elif path.exists() and not force:
            problems.append(Problem("This file exists.", str(path), "Replace it with --force."))
    DefinitionError.raise_any(problems)


def write_views(summary: Summary, json_file: Path | None, report: Path | None) -> None:
    """Each is written beside its place, and moved there once both are complete."""
    drafts = {path: path.with_name(f".{uuid4().hex}.part") for path in (json_file, report) if path}
    for path in drafts:
        path.parent.mkdir(parents=True, exist_ok=True)
    try:
        if json_file:
            text = json.dumps(summary, indent=1, ensure_ascii=False, allow_nan=False) + "\n"
            drafts[json_file].write_text(text, "utf-8", "backslashreplace", "\n")
        if report:
            from adamkit.compare.report import write_qc_report

            write_qc_report(summary, drafts[report])
        for path, draft in reversed(drafts.items()):  # Word may be holding the report open
            draft.replace(path)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)
