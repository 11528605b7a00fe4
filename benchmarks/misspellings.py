"""Misspell each literal of a bundled study in turn, and count what adamkit does about it.

python benchmarks/misspellings.py STUDY [--seed N] [--sample N]
"""

import argparse
import random
import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))  # tests is not an installed package

from tests.studies.misspelling import SILENT, Trial


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--sample", type=int, help="Try only this many, drawn at random.")
    options = parser.parse_args()
    counts: Counter[str] = Counter()
    with TemporaryDirectory() as folder:
        trial = Trial(options.study, Path(folder))
        slips = trial.slips(options.seed)
        tried = random.Random(options.seed).sample(slips, options.sample or len(slips))
        for slip in tried:
            counts[outcome := trial.outcome(slip)] += 1
            if outcome == SILENT:
                print(slip, flush=True)
    told = ", ".join(f"{count} {outcome}" for outcome, count in counts.most_common())
    print(f"{len(tried)} of {len(slips)} literals: {told}")
    return int(counts[SILENT] > 0)


if __name__ == "__main__":
    sys.exit(main())
