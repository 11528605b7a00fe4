"""The command that makes a few outputs or datasets, and prints them."""

import time
import traceback
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

import typer

from adamkit.cli.shared import (
    Blind,
    Cutoff,
    Data,
    Force,
    MaskKey,
    Out,
    StudyName,
    check_mask_key,
    working,
)
from adamkit.workspace.request import Request

if TYPE_CHECKING:
    from adamkit.build.preview.making import Previewer


def preview(
    study: StudyName,
    names: Annotated[
        list[str],
        typer.Argument(metavar="NAME...", help="Outputs (t-24, t-14*) and datasets (ADLB)."),
    ],
    out: Out,
    data: Data = None,
    watch: Annotated[
        bool, typer.Option("--watch", help="Make them again on each save, until Ctrl+C.")
    ] = False,
    cutoff: Cutoff = None,
    blind: Blind = None,
    mask_key: MaskKey = None,
    force: Force = False,
) -> None:
    """Make some outputs or datasets from only what they need, and print them."""
    check_mask_key(mask_key, blind)
    day = cutoff.date() if cutoff else None
    request = Request(out, data, cutoff=day, mask_key=mask_key, force=force)
    with working():
        from adamkit.build.preview.making import Previewer
        from adamkit.build.preview.watching import saves

        previewer = Previewer(study, names, request, blind)
        occasions = saves(study, request) if watch else None
    if occasions is None:
        _show(previewer)
        return
    with suppress(KeyboardInterrupt):
        for _ in occasions:
            start = time.perf_counter()
            try:
                _show(previewer)
            except typer.Exit:  # bad input, whose problems have been listed
                pass
            except BrokenPipeError:
                raise
            except Exception:
                traceback.print_exc()
            seconds = time.perf_counter() - start
            typer.echo(f"That took {seconds:.2f} s. Waiting for a save; Ctrl+C stops.\n")


def _show(previewer: "Previewer") -> None:
    with working() as progress:
        made = previewer.make(progress)
    for text in made.texts:
        typer.echo(f"{text}\n")
    typer.echo(f"Wrote {', '.join(map(str, made.files))}. {made.counts}")
