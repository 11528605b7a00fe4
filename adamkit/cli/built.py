"""The commands that read a finished build: trace and package."""

import json
from pathlib import Path
from typing import Annotated

import typer

from adamkit.cli.shared import working


def trace(
    out: Annotated[Path, typer.Argument(metavar="OUT", help="The output folder of a build.")],
    name: Annotated[
        str | None,
        typer.Argument(
            metavar="[WHAT]", help="An output (t-24), a result (t-24.1.5) or a variable (ADSL.AGE)."
        ),
    ] = None,
    cell: Annotated[
        tuple[int, int] | None, typer.Option(metavar="ROW COLUMN", help="A cell of the output.")
    ] = None,
    where: Annotated[
        str | None, typer.Option(metavar="CONDITION", help="The variable on these records.")
    ] = None,
    record: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="The variable on this record.")
    ] = None,
    limit: Annotated[
        int, typer.Option(min=0, metavar="N", help="Records to show of each set; 0 for all.")
    ] = 3,
    as_json: Annotated[bool, typer.Option("--json", help="Print the answer as JSON.")] = False,
) -> None:
    """Follow a table cell or an ADaM value back to its source records."""
    with working():
        from adamkit.trace.answers import Tracer
        from adamkit.trace.reading import Trace
        from adamkit.trace.showing import as_text

        answer = Tracer(Trace(out), limit).to(name, cell, record, where)
    typer.echo(json.dumps(answer, indent=1) if as_json else "\n".join(as_text(answer)))


def package(
    out: Annotated[Path, typer.Argument(metavar="OUT", help="The folder of a build.")],
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    guide: Annotated[
        Path | None,
        typer.Option(metavar="PDF", help="The finished reviewer's guide, in place of the draft."),
    ] = None,
) -> None:
    """Lay out a build's datasets, define.xml, guide and programs as eCTD module 5."""
    with working() as progress:
        from adamkit.submission.tree import write_package

        progress.on_activity("Checking the build against its manifest, and copying")
        readme = write_package(out, folder, guide)
    typer.echo(f"Wrote {folder / 'm5'}. As {folder / 'readme.txt'} says:\n\n{readme}", nl=False)
