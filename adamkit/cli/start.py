"""The commands that prepare for a build: init, simulate and convert."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from adamkit.cli.closed_terminal import outliving_the_terminal
from adamkit.cli.shared import Force, Out, StudyName, working


@outliving_the_terminal()
def simulate(
    study: StudyName,
    out: Out,
    seed: Annotated[
        int, typer.Option(min=0, metavar="N", help="The same seed gives the same data.")
    ] = 1,
    subjects: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="How many to randomize.")
    ] = None,
    force: Force = False,
) -> None:
    """Write simulated source data for a study, a <domain>.xpt for each domain."""
    with working() as progress:
        from adamkit.build import stages
        from adamkit.study.loading import load_study

        stages.simulate(load_study(study), out, progress, seed=seed, subjects=subjects, force=force)


def init(
    study: Annotated[
        str,
        typer.Argument(metavar="[STUDY]", help="A study to copy. Leave it out with --from."),
    ],
    folder: Annotated[
        Path | None, typer.Argument(metavar="DIR", help="A new or empty folder.")
    ] = None,
    data: Annotated[
        Path | None,
        typer.Option("--from", metavar="FOLDER", help="Draft a study from this SDTM or ADaM."),
    ] = None,
    dates: Annotated[
        Literal["day-first", "month-first", "excel"] | None,
        typer.Option(help="With --from: how to read dates that are not ISO 8601."),
    ] = None,
) -> None:
    """Copy a study to edit, draft one from SDTM or finished ADaM, or renew its editor help."""
    is_renewal = not (folder or data or dates) and Path(study, "study.yaml").is_file()
    if not is_renewal and ((folder is None) == (data is None) or (dates and data is None)):
        raise typer.BadParameter("Give `STUDY DIR`, or `DIR --from FOLDER [--dates STYLE]`.")
    target, draft = folder or Path(study), None
    with working() as progress:
        from adamkit.draft.study import draft_study
        from adamkit.study.editor_schema import SCHEMA_FILE, study_schema
        from adamkit.study.folders import copy_study, find_study

        schema = study_schema(None if data else find_study(study))
        if data:
            draft = draft_study(data, target, dates, progress)
        elif folder:
            copy_study(find_study(study), target)
        (target / SCHEMA_FILE).write_text(schema, encoding="utf-8")
    if is_renewal:
        typer.echo(f"Wrote {target / SCHEMA_FILE}, and changed nothing else.")
        return
    if draft:
        typer.echo(draft)
    command = f"adamkit build {target} --data {data or 'DIR'} --out DIR"
    typer.echo(f"Edit {target / 'study.yaml'}, then run: {command}")
    raise typer.Exit(1 if draft and draft.faults else 0)


def convert(
    source: Annotated[Path, typer.Argument(metavar="IN", help="The file to read.")],
    target: Annotated[Path, typer.Argument(metavar="OUT", help="The file to write.")],
    encoding: Annotated[str | None, typer.Option(help="Of the text in IN, such as cp1252.")] = None,
    sheet: Annotated[str | None, typer.Option(help="The worksheet of an Excel file.")] = None,
    header_row: Annotated[
        int | None, typer.Option(min=1, help="The row that has the names.")
    ] = None,
    decimal: Annotated[Literal[".", ","] | None, typer.Option(help="The decimal mark.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace OUT if it exists.")] = False,
) -> None:
    """Convert a dataset: xpt, sas7bdat (in only), parquet, csv, xlsx, json or ndjson."""
    with working() as progress, progress.noting_warnings():
        from adam import DataError, Problem, io

        if target.exists() and not force:
            raise DataError(Problem("This file exists.", str(target), "Replace it with --force."))
        progress.on_activity(f"Converting {source.name}")
        dataset = io.convert(
            source, target, encoding=encoding, sheet=sheet, header_row=header_row, decimal=decimal
        )
    typer.echo(
        f"Wrote {target}: {len(dataset.data):,} records, {len(dataset.variables)} variables."
    )
