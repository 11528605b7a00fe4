"""The commands that build a study: demo and build."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from adamkit.cli.closed_terminal import outliving_the_terminal
from adamkit.cli.shared import Blind, Cutoff, Data, MaskKey, Out, StudyName, check_mask_key, working
from adamkit.workspace.request import Request

DEMO_STUDY = "ncig007r"


def demo(out: Out = Path("out/demo")) -> None:
    """Simulate a trial, build it, and say where to look."""
    build(DEMO_STUDY, out)


@outliving_the_terminal()
def build(
    study: StudyName,
    out: Out,
    data: Data = None,
    only: Annotated[
        Literal["adam"] | None, typer.Option(help="Stop after the datasets and define.xml.")
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Processes; by default one a core.")
    ] = None,
    force: Annotated[
        bool,
        typer.Option(
            "--force", help="Reuse nothing, and replace files that are edited or not adamkit's."
        ),
    ] = False,
    outputs: Annotated[
        list[str] | None,
        typer.Option(metavar="PATTERN", help="Make only these outputs, such as t-14*. Repeatable."),
    ] = None,
    cutoff: Cutoff = None,
    blind: Blind = None,
    mask_key: MaskKey = None,
    dataset_json: Annotated[
        bool, typer.Option("--dataset-json", help="Write Dataset-JSON 1.1 beside each XPT file.")
    ] = False,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with 1 on a warning that no waiver accepts.")
    ] = False,
    no_trace: Annotated[
        bool,
        typer.Option("--no-trace", help="Keep subject data only in the datasets and outputs."),
    ] = False,
    keep_going: Annotated[
        bool,
        typer.Option("--keep-going", help="Make all that can be made, and list the rest."),
    ] = False,
) -> None:
    """Build a study's datasets, define.xml, results and Word outputs."""
    check_mask_key(mask_key, blind)
    day = cutoff.date() if cutoff else None
    request = Request(
        out,
        data,
        bool(only),
        outputs or (),
        day,
        mask_key,
        dataset_json,
        jobs,
        force,
        not no_trace,
        keep_going,
    )
    unmade: list[str] = []
    with working() as progress:
        from adamkit.cache.whole import is_up_to_date, what_was_said
        from adamkit.workspace.manifest import WarningCounts, read_manifest

        if not blind and is_up_to_date(study, request):
            counts = WarningCounts(**read_manifest(out)["warnings"])
            progress.say(*what_was_said(out))
            progress.say("Nothing has changed since that was done, so no file was written.")
        else:
            from adamkit.build import stages
            from adamkit.study.loading import load_study

            built = stages.build(load_study(study, blind), request, progress)
            counts, unmade = built.counts, [each.name for each in built.unmade]
    typer.echo(f"\n{'Done in part' if unmade else 'Done'}. In {out}:")
    for name, what in [
        ("tlf/all.docx", "every table, listing and figure; beside it, a file for each"),
        ("adam/define.html", "the datasets and their derivations; beside it, XPT and define.xml"),
        ("adam/spec.xlsx", "the same specification as a workbook"),
        ("adam/adrg.docx", "a draft of the reviewer's guide"),
        ("results/results.csv", "every statistic, unrounded"),
        ("build.log", "what was read and made, step by step"),
    ]:
        if (out / name).exists():
            typer.echo(f"  {name:<21}{what}")
    if no_trace:
        typer.echo(f"{out / 'index.html'} lists the files. There is no trace.")
    else:
        typer.echo(f"Open {out / 'index.html'} in a browser, and click any number to trace it.")
        typer.echo("That page and the trace folder hold subject data. --no-trace leaves them out.")
    typer.echo(str(counts))
    if unmade:
        from adam.errors import some

        typer.echo(f"This build is a DRAFT, as it lacks {some(unmade)}. The causes are above.")
    if (strict and counts.standing) or (keep_going and unmade):
        raise typer.Exit(1)
