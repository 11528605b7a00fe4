"""Run each command on the lowest versions that pyproject.toml allows, and compare the results."""

import re
import sys
import tomllib
import venv
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from check_wheel import PIP, ROOT, run

STUDIES = {"cdiscpilot": ["--subjects", 30], "pasa": []}
"""With the options of their simulation. Both have models, figures and listings."""


def floors() -> dict[str, str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    lowest = {}
    for requirement in project["dependencies"]:
        if not (parts := re.match(r"([\w.-]+)>=([\d.]+)(,|$)", requirement)):
            sys.exit(f"pyproject.toml gives no lowest version in {requirement}. Write NAME>=1.2.")
        lowest[parts[1]] = parts[2]
    return lowest


def install(lowest: dict[str, str], folder: Path) -> Path:
    """A new environment's Python. What our dependencies need in turn is as in constraints.txt."""
    freed = {*lowest, "pydantic_core"}  # pydantic names its exact version
    lines = (ROOT / "constraints.txt").read_text("utf-8").splitlines()
    constraints = folder / "constraints.txt"
    constraints.write_text("\n".join(x for x in lines if x.split("==")[0] not in freed), "utf-8")
    builder = venv.EnvBuilder()
    builder.create(folder / "environment")
    python = Path(builder.ensure_directories(folder / "environment").env_exe)
    pins = [f"{name}=={version}" for name, version in lowest.items()]
    options = ["--no-compile", "--only-binary", ":all:", "--constraint", constraints]
    run(*PIP, "--python", python, "install", *options, *pins, folder=folder)
    return python


def adamkit(python: Path | str, *arguments: object) -> None:
    run(python, "-m", "adamkit", *arguments, folder=ROOT)


def check_build(python: Path, study: str, folder: Path) -> None:
    """Its datasets and results must be those of this environment, but for a fit's last digits."""
    data, lowest, tested = folder / "sdtm", folder / "lowest", folder / "tested"
    adamkit(python, "simulate", study, *STUDIES[study], "--out", data)
    adamkit(python, "build", study, "--data", data, "--out", lowest)
    adamkit(sys.executable, "build", study, "--data", data, "--out", tested)
    options = ["--relative", "VALUE=1e-6", "--tolerance", "VALUE=1e-9"]
    adamkit(python, "compare", tested, lowest, *options, "--report", folder / "qc.docx")


def check_other_commands(python: Path, folder: Path) -> None:
    out, adsl = folder / "lowest", folder / "lowest" / "adam" / "adsl.xpt"
    adamkit(python, "--help")
    adamkit(python, "init", folder / "draft", "--from", folder / "sdtm")
    adamkit(python, "trace", out, "ADSL.AGE", "--record", 1)
    adamkit(python, "validate", out / "adam", "--excel", folder / "findings.xlsx")
    adamkit(python, "package", out, folder / "package")
    for extension in ("parquet", "xlsx", "json", "csv"):
        adamkit(python, "convert", adsl, folder / f"adsl.{extension}")
        adamkit(python, "compare", adsl, folder / f"adsl.{extension}")


def main() -> None:
    lowest = floors()
    with TemporaryDirectory() as name:
        folder = Path(name)
        python = install(lowest, folder)
        with ThreadPoolExecutor(1) as pool:
            larger = pool.submit(check_build, python, "pasa", folder / "pasa")
            check_build(python, "cdiscpilot", folder / "cdiscpilot")
            check_other_commands(python, folder / "cdiscpilot")
            larger.result()
    versions = ", ".join(f"{name} {version}" for name, version in lowest.items())
    print(f"The lowest versions give the same datasets and results: {versions}.")


if __name__ == "__main__":
    main()
