"""Find a domain's file, whatever its format and letter case."""

from collections.abc import Iterator, Mapping
from pathlib import Path, PureWindowsPath

from adam.errors import DataError, Problem, some
from adam.io.files import READABLE
from sdtm_maps.source import Source


def files_of(folder: Path, sources: Mapping[str, Source]) -> Iterator[Path]:
    """Every file that these sources are read from."""
    for name, source in sources.items():
        domain, supplement = name.strip().upper(), source.supplemental
        yield find_file(folder, source.file or domain, domain)
        if supplement:
            file = supplement if isinstance(supplement, str) else f"SUPP{domain}"
            yield find_file(folder, file, f"SUPP{domain}")


def find_file(folder: Path, name: str, domain: str) -> Path:
    """The one file called `name`, which may lack an extension and may lie in a subfolder."""
    *subfolders, leaf = PureWindowsPath(name.strip()).parts  # takes either kind of slash
    for subfolder in subfolders:
        exact = folder / subfolder
        alike = (path for path in _entries(folder) if _fold(path.name) == _fold(subfolder))
        folder = exact if exact.is_dir() else next(alike, exact)
    entries = _entries(folder)
    readable = [path for path in entries if _fold(path.suffix) in READABLE and not path.is_dir()]
    found = [path for path in readable if _fold(leaf) in (_fold(path.stem), _fold(path.name))]
    if len(found) == 1:
        return found[0]
    if found:
        names = ", ".join(path.name for path in found)
        cause, remedy = f"{domain} has several files: {names}.", "Keep one, or name it as `file`."
    elif other := [path for path in entries if _fold(leaf) in (_fold(path.stem), _fold(path.name))]:
        cause = f"{domain} is in {other[0].name}, which is not a format that can be read."
        remedy = f"Save it as one of: {', '.join(READABLE)}."
    else:
        present = some([path.name for path in readable], 12) or "no datasets"
        cause = f"There is no file {leaf.lower()} for {domain}. The folder has {present}."
        remedy = "Add it, or name it as `file`."
    raise DataError(Problem(cause, str(folder), remedy))


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(folder.iterdir())
    except OSError as error:
        cause = f"The data folder cannot be read: {error.strerror}."
        raise DataError(Problem(cause, str(folder), "Check the path.")) from None


def _fold(name: str) -> str:
    return name.strip().casefold()
