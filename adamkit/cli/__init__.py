"""The `adamkit` command. Each command imports what it needs, so that help is instant."""

import gc
import os
import sys
from typing import Annotated

import typer

from adamkit.cli import build, built, check, preview, start
from adamkit.workspace.version import __version__

app = typer.Typer(
    help="From SDTM to ADaM datasets, statistics, Word tables and define.xml.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"adamkit {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


for _command in (
    build.demo,
    build.build,
    preview.preview,
    start.simulate,
    start.init,
    built.trace,
    start.convert,
    check.compare,
    built.package,
    check.validate,
):
    app.command()(_command)


def main() -> None:
    # The matrices are small and the work is shared among processes, so threads would only compete.
    for library in ("OPENBLAS", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    # A build makes millions of short-lived objects and few cycles.
    gc.set_threshold(500_000, 20, 20)
    for stream in (sys.stdout, sys.stderr):
        # A console's code page may lack a character of the user's own text.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        app()
    finally:
        gc.freeze()  # or Python would search them all once more on its way out
