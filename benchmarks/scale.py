"""Wall time and peak memory of builds of ncig007r, as the trial grows.

python benchmarks/scale.py [SUBJECTS ...] [--only adam | full] [--against COMMIT] [--runs N]
                           [--jobs N] [--no-trace] [--data DIR]

The data are simulated beforehand. 10,000 subjects need about 7 GB of disk. With --against, that
commit and this tree take turns to build the same data, each with its own study files.
"""

import argparse
import compileall
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from statistics import median
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
THIS_TREE = "this tree"
STUDY = "ncig007r"
BUILDS = {"adam": ["--only", "adam"], "full": []}
PACKAGES = ("adam", "adamkit", "analysis", "define", "sdtm_maps", "studies", "tlf")
SAMPLING_SECONDS = 0.25


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    largest_megabytes: float
    all_megabytes: float
    """0 where it cannot be measured."""

    def __str__(self) -> str:
        together = f"{self.all_megabytes:,.0f} MB" if self.all_megabytes else "unknown"
        return (
            f"{self.seconds:.1f} s ({self.cpu_seconds:.1f} s of CPU), "
            f"largest process {self.largest_megabytes:,.0f} MB, all processes {together}"
        )


def shared_megabytes(pid: int) -> float:
    """A process and its descendants by PSS, which counts a shared page once. Linux only."""
    total = 0.0
    with suppress(OSError, IndexError):  # it has just ended
        rollup = Path(f"/proc/{pid}/smaps_rollup").read_text()
        total += int(rollup.split("\nPss:")[1].split()[0]) / 2**10
        for children in Path(f"/proc/{pid}/task").glob("*/children"):
            total += sum(shared_megabytes(int(child)) for child in children.read_text().split())
    return total


def measure(tree: Path, *arguments: object) -> Cost:
    """Run adamkit from the source in `tree`, whichever is installed."""
    command = [sys.executable, "-P", "-m", "adamkit", *map(str, arguments)]
    paths = os.pathsep.join(filter(None, [str(tree), os.environ.get("PYTHONPATH")]))
    environment = os.environ | {"PYTHONPATH": paths}
    samples, ended = [0.0], threading.Event()

    def sample() -> None:
        while not ended.wait(SAMPLING_SECONDS):
            samples.append(shared_megabytes(process.pid))

    start = time.perf_counter()
    process = subprocess.Popen(
        command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    threading.Thread(target=sample, daemon=True).start()
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    ended.set()
    if status:
        sys.exit(f"{' '.join(command)} failed, with the source in {tree}.")
    largest = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Cost(seconds, usage.ru_utime + usage.ru_stime, largest, max(samples))


def export(commit: str, folder: Path) -> Path:
    archive = subprocess.run(["git", "-C", ROOT, "archive", commit], stdout=subprocess.PIPE)
    if archive.returncode:
        sys.exit(f"git cannot export {commit}. Name a commit that this clone has.")
    folder.mkdir()
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return folder


def compare_builds(trees: dict[str, Path], options: Sequence[object], runs: int) -> None:
    """Print each run, the medians, and this tree's ratios to the other."""
    costs: dict[str, list[Cost]] = {name: [] for name in trees}
    for run in range(runs):
        # Neither is always first, since the machine's speed drifts.
        for name in reversed(trees) if run % 2 else trees:
            with tempfile.TemporaryDirectory() as out:
                costs[name].append(measure(trees[name], "build", STUDY, "--out", out, *options))
            print(f"  {name}: {costs[name][-1]}", flush=True)
    medians = {name: Cost(*map(median, zip(*each, strict=True))) for name, each in costs.items()}
    if runs > 1:
        for name, cost in medians.items():
            print(f"  {name}, median of {runs}: {cost}")
    ours = medians.pop(THIS_TREE)
    for name, theirs in medians.items():
        labels = ("time", "CPU", "largest process", "all processes")
        ratios = (f"{n} {a / b:.2f}" for n, a, b in zip(labels, ours, theirs, strict=True) if b)
        print(f"  Ratio to {name}: {', '.join(ratios)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("subjects", nargs="*", type=int, default=[100, 1_000, 10_000])
    parser.add_argument("--only", choices=BUILDS, help="one kind of build; by default both")
    parser.add_argument("--against", metavar="COMMIT", help="measure this commit too")
    parser.add_argument("--runs", type=int, default=1, help="of each build")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--no-trace", action="store_true", help="both trees must know this flag")
    parser.add_argument("--data", type=Path, help="keep the simulated data here for later runs")
    given = parser.parse_args()
    if given.runs < 1:
        parser.error("--runs must be at least 1.")
    flags = ["--jobs", given.jobs] if given.jobs else []
    flags += ["--no-trace"] if given.no_trace else []
    print(f"{os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as exported:
        trees = {THIS_TREE: ROOT}
        if given.against:
            trees[given.against] = export(given.against, Path(exported) / "source")
        for tree in trees.values():  # or the first run of a new tree would pay for it
            for package in PACKAGES:
                compileall.compile_dir(tree / package, quiet=2)
        for subjects in given.subjects:
            with tempfile.TemporaryDirectory() as scratch:
                data = (given.data or Path(scratch)) / f"{STUDY}-{subjects}"
                if not data.is_dir():
                    cost = measure(ROOT, "simulate", STUDY, "--subjects", subjects, "--out", data)
                    print(f"{subjects:,} subjects, simulating: {cost}")
                for kind in [given.only] if given.only else BUILDS:
                    print(f"{subjects:,} subjects, {kind} build", flush=True)
                    compare_builds(trees, ["--data", data, *BUILDS[kind], *flags], given.runs)


if __name__ == "__main__":
    main()
