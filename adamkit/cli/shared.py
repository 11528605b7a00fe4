"""What the commands share: their common arguments, progress, and the report of bad input."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

if TYPE_CHECKING:
    from adamkit.workspace.progress import Progress

BAD_INPUT = 2

StudyName = Annotated[str, typer.Argument(metavar="STUDY", help="A study folder or a bundled id.")]
Out = Annotated[Path, typer.Option(metavar="DIR", help="The folder to write.")]
Force = Annotated[
    bool,
    typer.Option(
        "--force", help="Also replace files that adamkit did not write, or that were edited."
    ),
]
Data = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The source data. Without it they are simulated.")
]
Cutoff = Annotated[
    datetime | None,
    typer.Option(formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help="The last day of data."),
]
Blind = Annotated[
    Literal["dummy", "masked"] | None,
    typer.Option(help="Deal dummy arms, or keep the true groups and mask their names."),
]
MaskKey = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="For masked arms: one on each line, Group A's first."),
]


def check_mask_key(mask_key: Path | None, blind: str | None) -> None:
    if mask_key and blind != "masked":
        raise typer.BadParameter("It goes with --blind masked.", param_hint="--mask-key")


@contextmanager
def working() -> Iterator["Progress"]:
    """Show progress, and turn bad input into its messages and exit code 2."""
    from rich.console import Console
    from rich.text import Text

    console = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)
    with console.status("Starting") as status:
        from adam.errors import AdamkitError, Problem
        from adamkit.workspace.progress import Progress

        try:
            yield Progress(lambda text: status.update(Text(text)), console.print)
        except AdamkitError as error:
            problems = error.problems
        except OSError as error:
            remedy = "Close any program that has it open, and check the rights and the free space."
            problems = (Problem(f"{error.strerror or error}.", str(error.filename or ""), remedy),)
        else:
            return
    for problem in problems:
        console.print(Text.assemble(("error: ", "bold red"), str(problem)))
    count = f"{len(problems)} problem{'s' * (len(problems) > 1)}"
    console.print(f"{count}. Nothing was written.")
    raise typer.Exit(BAD_INPUT)
