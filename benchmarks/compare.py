"""Time `adamkit compare` on two XPT files of simulated records, with 25 variables.

QC's records are shuffled, ten are absent, and one AVAL in a thousand differs. Needs Linux or macOS.
Usage: python benchmarks/compare.py [ROWS]
"""

import json
import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

SECONDS, GIGABYTES = 10, 2
ABSENT = 10


def write_files(folder: Path, rows: int) -> dict[str, int]:
    """Returns the differences that it planted."""
    import numpy as np
    from xpt import simulated

    from adam import Variable
    from adam.frames.columns import infer_type
    from adam.io import write

    base = simulated(rows)
    data = base.data
    data = data.assign(
        SIMFL="Y",
        SITEID=data["USUBJID"].str[-2:],
        TRTA=data["TRTP"],
        ANRIND=np.where(data["AVAL"] > 130, "HIGH", "NORMAL"),
        ANRLO=70.0,
        ANRHI=130.0,
        PCHG=100 * data["CHG"] / data["BASE"],
        TRTSDT=data["ADT"].min(),
        LBSEQ=np.arange(rows) % 300 + 1.0,
    )
    base = replace(
        base, data=data, variables={n: Variable(n, n, infer_type(data[n])) for n in data}
    )
    write(base, folder / "base" / "adlb.xpt")
    qc = data.sample(frac=1, random_state=1).iloc[ABSENT:]
    changed = np.arange(len(qc)) % 1000 == 0
    write(
        replace(base, data=qc.assign(AVAL=qc["AVAL"].mask(changed, -1))), folder / "qc" / "adlb.xpt"
    )
    return {"records_only_in_base": ABSENT, "values": int(changed.sum())}


def main(rows: int) -> int:
    with TemporaryDirectory() as name:
        folder = Path(name)
        # In another process, or the command would inherit this one's peak memory.
        with ProcessPoolExecutor(1) as pool:
            planted = pool.submit(write_files, folder, rows).result()
        command = [sys.executable, "-m", "adamkit", "compare", "base", "qc"]
        command += ["--keys", "USUBJID,PARAMCD,AVISITN", "--json", "qc.json", "--report", "qc.docx"]
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
        usage = os.wait4(process.pid, 0)[2]
        seconds = time.perf_counter() - start
        [dataset] = json.loads((folder / "qc.json").read_bytes())["datasets"]
    found = {each["kind"]: each["count"] for each in dataset["differences"]}
    gigabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9
    print(f"{rows:,} simulated rows by {dataset['base']['variables']} variables")
    print(f"{seconds:.1f} s (target {SECONDS}), {usage.ru_utime + usage.ru_stime:.1f} s of CPU")
    print(f"{gigabytes:.2f} GB at the peak (target {GIGABYTES})")
    print(f"planted {planted}, found {found}")
    return int(found != planted or seconds > SECONDS or gigabytes > GIGABYTES)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000))
