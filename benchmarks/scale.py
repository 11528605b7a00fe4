"""Wall time and peak memory of builds of ncig007r, as the trial grows.

python benchmarks/scale.py [SUBJECTS ...] [--only adam | full] [--jobs N] [--data DIR]

The data are simulated beforehand. 10,000 subjects need about 7 GB of disk.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

STUDY = "ncig007r"
BUILDS = {"adam": ["--only", "adam"], "full": []}
SAMPLING_SECONDS = 0.25


def shared_megabytes(pid: int) -> float:
    """A process and its descendants by PSS, which counts a shared page once. Linux only."""
    total = 0.0
    with suppress(OSError, IndexError):  # it has just ended
        rollup = Path(f"/proc/{pid}/smaps_rollup").read_text()
        total += int(rollup.split("\nPss:")[1].split()[0]) / 2**10
        for children in Path(f"/proc/{pid}/task").glob("*/children"):
            total += sum(shared_megabytes(int(child)) for child in children.read_text().split())
    return total


def measure(*arguments: object) -> str:
    command = [sys.executable, "-m", "adamkit", *map(str, arguments)]
    samples, ended = [0.0], threading.Event()

    def sample() -> None:
        while not ended.wait(SAMPLING_SECONDS):
            samples.append(shared_megabytes(process.pid))

    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    threading.Thread(target=sample, daemon=True).start()
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    ended.set()
    if status:
        sys.exit(f"{' '.join(command)} failed.")
    largest = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    together = f"{max(samples):,.0f} MB" if max(samples) else "unknown"
    return (
        f"{seconds:.1f} s ({usage.ru_utime + usage.ru_stime:.1f} s of CPU), "
        f"largest process {largest:,.0f} MB, all processes {together}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("subjects", nargs="*", type=int, default=[100, 1_000, 10_000])
    parser.add_argument("--only", choices=BUILDS, help="one kind of build; by default both")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--data", type=Path, help="keep the simulated data here for later runs")
    given = parser.parse_args()
    jobs = ["--jobs", given.jobs] if given.jobs else []
    print(f"{os.cpu_count()} cores")
    for subjects in given.subjects:
        with tempfile.TemporaryDirectory() as scratch:
            data = (given.data or Path(scratch)) / f"{STUDY}-{subjects}"
            if not data.is_dir():
                taken = measure("simulate", STUDY, "--subjects", subjects, "--out", data)
                print(f"{subjects:,} subjects, simulating: {taken}", flush=True)
            for kind in [given.only] if given.only else BUILDS:
                with tempfile.TemporaryDirectory() as out:
                    options = ["--data", data, "--out", out, *BUILDS[kind], *jobs]
                    taken = measure("build", STUDY, *options)
                print(f"{subjects:,} subjects, {kind} build: {taken}", flush=True)


if __name__ == "__main__":
    main()
