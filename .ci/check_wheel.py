"""Build the wheel from the tracked files, check what it holds, and build a study with it."""

import ast
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from email import message_from_bytes
from importlib.metadata import packages_distributions
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = {"adam", "adamkit", "analysis", "define", "sdtm_maps", "studies", "tlf"}
PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check", "--quiet"]


def run(*command: object, folder: Path) -> str:
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    words = list(map(str, command))
    done = subprocess.run(words, cwd=folder, env=environment, capture_output=True, encoding="utf-8")
    if done.returncode:
        sys.exit(f"{' '.join(words)} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def build_wheel(tracked: list[str], folder: Path) -> Path:
    """From a copy, as setuptools leaves its working files beside the source."""
    for name in tracked:
        (folder / "source" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(ROOT / name, folder / "source" / name)
    run(*PIP, "wheel", "--no-deps", folder / "source", folder=folder)
    return next(folder.glob("*.whl"))


def faults_of(wheel: zipfile.ZipFile, tracked: list[str]) -> list[str]:
    wanted = {name for name in tracked if name.partition("/")[0] in PACKAGES}
    about = {Path(name).name: name for name in wheel.namelist() if ".dist-info/" in name}
    held = set(wheel.namelist()) - set(about.values())
    metadata = message_from_bytes(wheel.read(about["METADATA"]))
    required = {
        re.split(r"[<>=]", each)[0] for each in metadata.get_all("Requires-Dist") if ";" not in each
    } | {"pydantic_core"}  # a part of pydantic
    providers = packages_distributions()
    foreign = imported(wheel) - PACKAGES - sys.stdlib_module_names
    return [
        *(f"It lacks {name}." for name in sorted(wanted - held)),
        *(f"It should not hold {name}." for name in sorted(held - wanted)),
        *(["It lacks the licence."] if "LICENSE" not in about else []),
        *(
            f"It imports {name}, and does not require it."
            for name in sorted(foreign)
            if required.isdisjoint(providers.get(name, ()))
        ),
    ]


def imported(wheel: zipfile.ZipFile) -> set[str]:
    modules = set()
    for name in wheel.namelist():
        for node in ast.walk(ast.parse(wheel.read(name) if name.endswith(".py") else "")):
            if isinstance(node, ast.Import):
                modules.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                modules.add(node.module)
    return {module.partition(".")[0] for module in modules}


def install(wheel: Path, folder: Path) -> Path:
    """The `adamkit` of a new environment, which borrows this one's dependencies."""
    venv.create(folder)
    paths = sysconfig.get_paths("venv", {"base": str(folder)})
    run(*PIP, "--python", folder, "install", "--no-deps", "--no-compile", wheel, folder=folder)
    # The .pth files of a borrowed folder are not read, so the editable clone stays out of reach.
    Path(paths["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"), "utf-8")
    return Path(paths["scripts"], "adamkit")


def main() -> None:
    tracked = run("git", "ls-files", "-z", folder=ROOT).split("\0")[:-1]
    with TemporaryDirectory() as name:
        folder = Path(name)
        wheel = build_wheel(tracked, folder)
        with zipfile.ZipFile(wheel) as opened:
            if faults := faults_of(opened, tracked):
                sys.exit("\n".join([wheel.name, *faults]))
        adamkit = install(wheel, folder / "environment")
        run(adamkit, "simulate", "cdiscpilot", "--subjects", 30, "--out", "sdtm", folder=folder)
        run(adamkit, "build", "cdiscpilot", "--data", "sdtm", "--out", "out", folder=folder)
        print(f"{wheel.name} holds the tracked files, and builds a study.")


if __name__ == "__main__":
    main()
