"""The time to remake one edited table of ncig007r: by preview, under --watch, and by a build.

python benchmarks/preview.py [TABLE ...] [--subjects N] [--against COMMIT] [--runs N] [--data DIR]

Each tree has its own copy of its study, and has made the table once. Before each run the table's
total moves, so that its statistics are computed again. The other commit runs
`build --outputs`.
"""

import argparse
import compileall
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from scale import PACKAGES, ROOT, STUDY, Cost, export, measure

RELEASE = "de89fd3"


def edit(study: Path, table: str) -> None:
    """Move the table's total to the other side."""
    start = f"  - table: {table.removeprefix('t-')}\n"
    edited = f"{start}    totals_first: true\n"
    for path in (study / "outputs").glob("*.yaml"):
        if start in (text := path.read_text(encoding="utf-8")):
            old, new = (edited, start) if edited in text else (start, edited)
            path.write_text(text.replace(old, new), encoding="utf-8")
            return
    sys.exit(f"{table} is not a table that this benchmark can edit.")


def watched_seconds(study: Path, table: str, places: list[object], runs: int) -> list[float]:
    """From each save until the table has been printed and written."""
    command = [sys.executable, "-P", "-m", "adamkit", "preview", study, table, *places, "--watch"]
    process = subprocess.Popen(
        list(map(str, command)),
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )

    def wait() -> None:
        for line in process.stdout or ():
            if line.startswith("Wrote "):
                return
            if line.startswith("error: "):
                break
        sys.exit("The preview failed.")

    try:
        wait()
        seconds = []
        for _ in range(runs):
            time.sleep(0.5)
            start = time.perf_counter()
            edit(study, table)
            wait()
            seconds.append(time.perf_counter() - start)
        return seconds
    finally:
        process.terminate()
        process.wait()


def compare(table: str, other: Path, data: Path, scratch: Path, runs: int) -> None:
    commands, studies = {}, {}
    for name, tree in (("preview", ROOT), ("build", other)):
        studies[name] = shutil.copytree(tree / "studies" / STUDY, scratch / name / STUDY)
        chosen = [table] if name == "preview" else ["--outputs", table]
        places = ["--data", data, "--out", scratch / name / "out"]
        commands[name] = (tree, name, studies[name], *chosen, *places)
        print(f"  First {name}: {measure(*commands[name])}", flush=True)
    costs: dict[str, list[Cost]] = {name: [] for name in commands}
    for run in range(runs):
        for name in reversed(commands) if run % 2 else commands:
            edit(studies[name], table)
            costs[name].append(measure(*commands[name]))
    ours, theirs = (Cost(*map(median, zip(*each, strict=True))) for each in costs.values())
    print(f"  Edited, median of {runs}\n    preview: {ours}\n    build: {theirs}")
    ratios = ours.seconds / theirs.seconds, ours.cpu_seconds / theirs.cpu_seconds
    print("    Ratio: time {:.2f}, CPU {:.2f}".format(*ratios))
    seconds = watched_seconds(studies["preview"], table, [*commands["preview"][-4:]], runs)
    print(f"    preview --watch: {median(seconds):.2f} s, at most {max(seconds):.2f} s", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", default=["t-11", "t-12"])
    parser.add_argument("--subjects", type=int, default=1_000)
    parser.add_argument("--against", metavar="COMMIT", default=RELEASE)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--data", type=Path, help="keep the simulated data here for later runs")
    given = parser.parse_args()
    if given.runs < 1:
        parser.error("--runs must be at least 1.")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        other = export(given.against, scratch / "source")
        for tree in (ROOT, other):
            for package in PACKAGES:
                compileall.compile_dir(tree / package, quiet=2)
        data = (given.data or scratch) / f"{STUDY}-{given.subjects}"
        if not data.is_dir():
            measure(ROOT, "simulate", STUDY, "--subjects", given.subjects, "--out", data)
        for table in given.tables:
            print(f"{table}, {given.subjects:,} subjects, against {given.against}", flush=True)
            compare(table, other, data, scratch / table, given.runs)


if __name__ == "__main__":
    main()
