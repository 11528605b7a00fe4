"""The commands that check anyone's datasets: compare and validate."""

from pathlib import Path
from typing import Annotated

import typer

from adamkit.cli.shared import working


def compare(
    base: Annotated[Path, typer.Argument(metavar="BASE", help="A dataset's file, or a folder.")],
    qc: Annotated[Path, typer.Argument(metavar="QC", help="The one to set against it.")],
    keys: Annotated[
        list[str] | None,
        typer.Option(metavar="A,B", help="What identifies a record. By default, from define.xml."),
    ] = None,
    tolerance: Annotated[
        list[str] | None,
        typer.Option(metavar="[VAR=]X", help="Numbers this far apart are equal. Repeatable."),
    ] = None,
    relative: Annotated[
        list[str] | None,
        typer.Option(metavar="[VAR=]X", help="The same, as a fraction of the larger number."),
    ] = None,
    where: Annotated[
        str | None, typer.Option(metavar="CONDITION", help="Compare only these records.")
    ] = None,
    ignore: Annotated[
        list[str] | None,
        typer.Option(metavar="KIND,KIND", help="Such as length, or attributes for all of them."),
    ] = None,
    plan: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="YAML: explained differences, keys and tolerances."),
    ] = None,
    encoding: Annotated[str | None, typer.Option(help="Of the files, such as cp1252.")] = None,
    show: Annotated[
        int, typer.Option(min=0, metavar="N", help="Records to show of each difference.")
    ] = 10,
    json_file: Annotated[
        Path | None, typer.Option("--json", metavar="FILE", help="Write the result as JSON.")
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a Word QC report, a .docx file.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a report that exists.")] = False,
) -> None:
    """Compare two datasets, folders or results tables. Exits with 1 if they differ."""
    with working() as progress:
        from adamkit.compare import command, running, summary, terminal

        request = running.CompareOptions(
            base,
            qc,
            command.option_items(keys or ()),
            *command.parse_tolerances(tolerance or (), relative or ()),
            command.parse_condition(where),
            command.parse_kinds(ignore or ()),
            plan,
            encoding,
        )
        command.check_targets(request, json_file, report, force)
        found = summary.summarise(running.run(request, progress), show)
        command.write_views(found, json_file, report)
    typer.echo("\n".join(terminal.lines(found)))
    raise typer.Exit(0 if found["agrees"] else 1)


def validate(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="ADaM datasets, and their define.xml if any.")
    ],
    sdtm: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The SDTM domains, to check against them.")
    ] = None,
    waivers: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Accepted findings. By default DIR/waivers.yaml."),
    ] = None,
    no_waivers: Annotated[bool, typer.Option("--no-waivers", help="Waive nothing.")] = False,
    json_file: Annotated[
        Path | None, typer.Option("--json", metavar="FILE", help="Write the report as JSON.")
    ] = None,
    excel: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the report as a workbook.")
    ] = None,
    strict: Annotated[
        bool,
        typer.Option("--strict", help="Also fail on a warning, unused waiver or unrun check."),
    ] = False,
    force: Annotated[bool, typer.Option("--force", help="Replace reports that exist.")] = False,
) -> None:
    """Check anyone's ADaM folder against the conformance rules."""
    if waivers and no_waivers:
        raise typer.BadParameter("It contradicts --waivers.", param_hint="--no-waivers")
    with working() as progress:
        from adamkit.validate import folder as validating
        from adamkit.validate import report, views

        views.require_free({".json": json_file, ".xlsx": excel}, force)
        found = validating.validate_folder(folder, sdtm, [] if no_waivers else waivers, progress)
        views.write_reports(found, json_file, excel)
    typer.echo(views.as_text(found))
    raise typer.Exit(0 if report.is_clean(found, strict) else 1)
