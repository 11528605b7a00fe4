"""Build the bundled studies at five cut-offs, with no edit between them, and list what fails.

python benchmarks/interim.py [STUDY ...] [--modes open,dummy] [--cutoffs 1,2,3,4,5] [--only adam]
                             [--subjects 40] [--seed 1] [--other-future] [--keep DIR]
"""

import argparse
import sys
import time
import traceback
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))  # tests is not an installed package

import adamkit
from adam import AdamkitError, io
from adamkit.build.simulation import write_simulated
from adamkit.study.loading import load_study
from tests.adamkit.build.later_facts import differing_files, write_other_future

STUDIES = ("ncig007r", "xbot", "foxy", "pasa", "comb", "cdiscpilot")
SHARES = (0.1, 0.35, 0.75)


def cutoffs(data: Path) -> list[str]:
    """The first subject's entry, the first start, and three shares of the way to the last end."""
    dm = io.read(data / "dm.xpt").data
    names = [name for name in ("RFICDTC", "DMDTC", "RFSTDTC", "RFENDTC") if name in dm]
    names = [name for name in names if dm[name].notna().any()]
    days = {name: pd.to_datetime(dm[name].str[:10]).dropna() for name in names}
    start, end = days["RFSTDTC"].min(), days["RFENDTC"].max()
    chosen = [days[names[0]].min(), start, *(start + share * (end - start) for share in SHARES)]
    return [f"{day:%Y-%m-%d}" for day in chosen]


def outcome(study: str, folder: Path, day: str, mode: str, options: argparse.Namespace) -> str:
    """What failed, or else nothing."""
    blind = "dummy" if mode == "dummy" else None

    def build(data: Path, out: Path) -> None:
        adamkit.build(study, data, out, only=options.only, cutoff=day, blind=blind, force=True)

    out = folder / f"{day}-{mode}"
    try:
        build(folder / "sdtm", out)
        if not options.other_future:
            return ""
        other, again = folder / f"sdtm-{day}", folder / f"{day}-{mode}-other"
        if not other.is_dir():
            write_other_future(folder / "sdtm", other, day, options.seed)
        build(other, again)
    except AdamkitError as error:
        return str(error)
    except Exception:
        return traceback.format_exc()
    differing = differing_files(out, again)
    return f"Later facts change {', '.join(differing)}." if differing else ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="*", default=STUDIES)
    parser.add_argument("--modes", default="open,dummy")
    parser.add_argument("--cutoffs", default="1,2,3,4,5", help="Which of the five.")
    parser.add_argument("--only", choices=["adam"])
    parser.add_argument("--subjects", type=int, default=40)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--other-future",
        action="store_true",
        help="Build again from data that differ after the cut-off, and compare the files.",
    )
    parser.add_argument("--keep", type=Path, help="Keep the data and builds, and reuse the data.")
    options = parser.parse_args()
    if not {*options.modes.split(",")} <= {"open", "dummy"}:
        parser.error("--modes takes open and dummy.")
    warnings.simplefilter("ignore")
    failures = []
    with TemporaryDirectory() as temporary:
        for study in options.studies:
            folder = (options.keep or Path(temporary)) / study
            if not (folder / "sdtm").is_dir():
                folder.mkdir(parents=True, exist_ok=True)
                write_simulated(load_study(study), folder / "sdtm", options.seed, options.subjects)
            days = cutoffs(folder / "sdtm")
            for day in (days[int(number) - 1] for number in options.cutoffs.split(",")):
                for mode in options.modes.split(","):
                    began = time.process_time()
                    failures.append(failure := outcome(study, folder, day, mode, options))
                    took, verdict = time.process_time() - began, "FAILED" if failure else "built"
                    print(f"{study} {day} {mode}: {verdict} in {took:.0f} s\n{failure}".strip())
                    sys.stdout.flush()
    print(f"{failures.count('')} of {len(failures)} passed.")
    return int(any(failures))


if __name__ == "__main__":
    sys.exit(main())
