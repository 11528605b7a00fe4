"""Which copy of adamkit runs. As a script, it runs the copy in the current folder, and no other."""

import sys
from pathlib import Path

PACKAGES = {"adam", "adamkit", "analysis", "define", "sdtm_maps", "studies", "tlf"}


def modules_outside(root):
    """The files of our imported modules that are not this copy's."""
    return [
        file
        for name, module in list(sys.modules.items())
        if name.partition(".")[0] in PACKAGES
        and (file := getattr(module, "__file__", None))
        and not Path(file).resolve().is_relative_to(root.resolve() / name.partition(".")[0])
    ]


if __name__ == "__main__":
    sys.path[0] = str(Path.cwd())
    from adamkit.cli import main

    try:
        main()
    finally:
        if foreign := modules_outside(Path.cwd()):
            sys.exit(f"Another copy of adamkit ran: {foreign}")
