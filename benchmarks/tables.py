"""Time a 5,000-row listing from records to Word file, beside rtflite if that is installed.

Usage: python benchmarks/tables.py [ROWS]
"""

import sys
import time
from datetime import datetime
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from adam import Variable
from adam.frames.columns import infer_type, normalise
from adam.metadata import StudyInfo
from tlf.layout.document import Document, Page
from tlf.layout.listing import Column, list_records
from tlf.word import write_word

TARGET = 20


def simulated(rows: int) -> pd.DataFrame:
    random = np.random.default_rng(1)
    subject, rest = np.divmod(np.arange(rows), 30)
    parameter, visit = np.divmod(rest, 5)
    value, base = random.normal(100, 15, (2, rows)).round(1)
    columns = {
        "USUBJID": [f"SIM-{number:04}" for number in subject],
        "TRTP": np.array(["Placebo", "Low Dose", "High Dose"])[subject % 3],
        "PARAM": [f"Laboratory Parameter {number} (mmol/L)" for number in parameter],
        "AVISIT": [f"Week {number}" for number in visit],
        "ADY": 7 * visit + 1,
        "AVAL": value,
        "BASE": base,
        "CHG": (value - base).round(1),
    }
    return pd.DataFrame(columns).apply(normalise)


def write_own(data: pd.DataFrame, path: Path) -> None:
    variables = {name: Variable(name, name, infer_type(data[name])) for name in data}
    grids = list_records(data, variables, [Column(of=[name]) for name in data])
    study, created = StudyInfo("SIM", "Benchmark", simulated=True), datetime(2020, 1, 1)
    document = Document("Listing 1", "Laboratory Values", grids)
    write_word(document, path, study=study, page=Page(), created=created)


def seconds_of_peer(data: pd.DataFrame, path: Path) -> float:
    rtflite, polars = import_module("rtflite"), import_module("polars")
    frame = polars.DataFrame(data.to_dict("list"))
    start = time.perf_counter()
    page = rtflite.RTFPage(orientation="landscape")
    rtflite.RTFDocument(df=frame, rtf_page=page).write_rtf(str(path))
    return time.perf_counter() - start


def main(rows: int) -> int:
    data = simulated(rows)
    with TemporaryDirectory() as folder:
        start = time.perf_counter()
        write_own(data, Path(folder, "l-1.docx"))
        own = time.perf_counter() - start
        print(f"{rows:,} simulated rows, {data.shape[1]} columns: adamkit {own:.2f} s")
        if not find_spec("rtflite"):
            print("Install rtflite to compare.")
            return 0
        peer = seconds_of_peer(data, Path(folder, "peer.rtf"))
    print(f"rtflite {peer:.2f} s, {peer / own:.0f} times as long")
    return 0 if peer / own >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 5_000))
