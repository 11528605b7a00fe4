"""Time writing and reading XPT beside pyreadstat, on simulated laboratory records.

Usage: python benchmarks/xpt.py [ROWS]
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pyreadstat

from adam import Dataset, Variable
from adam.frames.columns import infer_type, normalise, with_plain_text
from adam.io import read, write

TARGET = 5
REPEATS = 3


def simulated(rows: int) -> Dataset:
    random = np.random.default_rng(1)
    subject, rest = np.divmod(np.arange(rows), 300)
    parameter, visit = np.divmod(rest, 10)
    value = np.where(random.random(rows) < 0.02, np.nan, random.normal(100, 15, rows).round(2))
    base = random.normal(100, 15, rows).round(2)
    data = pd.DataFrame(
        {
            "STUDYID": "SIMULATED",
            "USUBJID": [f"SIM-{number:06}" for number in subject],
            "TRTP": np.array(["Placebo", "Low Dose", "High Dose"])[subject % 3],
            "SAFFL": "Y",
            "AGE": 40 + subject % 40,
            "PARAMCD": [f"P{number:02}" for number in parameter],
            "PARAM": [f"Laboratory Parameter {number} (mmol/L)" for number in parameter],
            "AVISIT": [f"Week {number}" for number in visit],
            "AVISITN": visit,
            "ADT": pd.Timestamp("2021-01-01") + pd.to_timedelta(subject % 365 + 7 * visit, "D"),
            "ADY": 7 * visit + 1,
            "AVAL": value,
            "AVALC": pd.Series(value).map(str, na_action="ignore"),
            "BASE": base,
            "CHG": value - base,
            "ABLFL": np.where(visit == 0, "Y", ""),
        }
    ).apply(normalise)
    return Dataset("ADLB", data, {n: Variable(n, n.title(), infer_type(data[n])) for n in data})


def fastest(action: Callable[[], object]) -> float:
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def main(rows: int) -> int:
    dataset = simulated(rows)
    # pyreadstat gets its fastest input, made outside the timing: objects, and dates as numbers.
    plain = dataset.data.astype(
        {n: object for n, v in dataset.variables.items() if v.type == "text"}
    )
    plain["ADT"] = (plain["ADT"] - pd.Timestamp("1960-01-01")).dt.days.astype(float)
    with TemporaryDirectory() as folder:
        ours, theirs = Path(folder, "adlb.xpt"), Path(folder, "peer.xpt")
        times = {
            "write": (
                fastest(lambda: write(dataset, ours)),
                fastest(lambda: pyreadstat.write_xport(plain, theirs, file_format_version=5)),
            ),
            "read": (fastest(lambda: read(ours)), fastest(lambda: pyreadstat.read_xport(ours))),
        }
        pd.testing.assert_frame_equal(read(ours).data, with_plain_text(dataset.data))
        print(f"{rows:,} simulated rows, {plain.shape[1]} variables, {ours.stat().st_size:,} bytes")
    for task, (own, peer) in times.items():
        print(f"{task:5}  adamkit {own:.2f} s  pyreadstat {peer:.2f} s  {peer / own:.1f} times")
    own, peer = times["write"]
    return 0 if peer / own >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 300_000))
