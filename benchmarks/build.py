"""Wall time and peak memory of whole builds, each in a new process.

python benchmarks/build.py [NAME ...]

`again` builds a copy of the demo, and then again with nothing changed and with one title edited.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PILOT = Path(__file__).resolve().parents[2] / "shared" / "reference" / "cdisc-pilot" / "sdtm"
CASES = {
    "cdiscpilot": ["build", "cdiscpilot", "--data", PILOT],
    "demo": ["demo"],
    **{study: ["build", study] for study in ("xbot", "foxy", "pasa", "comb")},
}
TITLES = {
    "a table of counts": ("conduct.yaml", "title: Subject Disposition"),
    "the primary mixed model": ("models.yaml", "Mixed Effects, $period, No Imputation"),
    "the slowest output, with imputation": ("models.yaml", "Multiple Imputation for Missing"),
}


def measure(name: str, *arguments: object) -> None:
    start = time.perf_counter()
    command = [sys.executable, "-m", "adamkit", *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status:
        sys.exit(f"{' '.join(command)} failed.")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"{name}: {seconds:.1f} s, largest process {megabytes:.0f} MB", flush=True)


def again(folder: Path) -> None:
    study = folder / "study"
    build = ["build", study, "--out", folder / "out"]
    measure("init", "init", "ncig007r", study)
    measure("first build", *build)
    measure("nothing changed", *build)
    for name, (file, title) in TITLES.items():
        path = study / "outputs" / file
        text = path.read_text(encoding="utf-8")
        if title not in text:
            sys.exit(f"{path} has no {title}.")
        path.write_text(text.replace(title, f"{title} (edited)", 1), encoding="utf-8")
        measure(f"the title of {name}", *build)


def main() -> None:
    print(f"{os.cpu_count()} cores")
    for name in sys.argv[1:] or ["help", *CASES, "again"]:
        with tempfile.TemporaryDirectory() as out:
            if name == "help":
                measure(name, "--help")
            elif name == "again":
                again(Path(out))
            elif PILOT in CASES[name] and not PILOT.is_dir():
                print(f"{name}: skipped, as there are no data in {PILOT}")
            else:
                measure(name, *CASES[name], "--out", out)


if __name__ == "__main__":
    main()
