"""A QC programmer can compare any build without naming keys."""

from pathlib import Path

from adam import io
from adam.compare import compare
from adamkit.compare.files import defined_keys
from adamkit.compare.keys import choose_keys


def check_define_xml_gives_every_dataset_s_keys(out: Path):
    keys = defined_keys(out / "adam")
    assert {name for name in keys if keys[name]} == {
        f.stem.upper() for f in (out / "adam").glob("*.xpt")
    }


def check_only_points_of_plots_share_their_keys(out: Path):
    results = io.read(out / "results" / "results.csv")
    keys, _ = choose_keys(results, results, [])
    # Two of a subject's records on one day are two points of a timeline.
    points = results.data["statistic"].isin(["curve", "fitted", "observed"])
    others = results.data[~points & (results.data["method"] != "The record's value")]
    found = compare(others, others, keys)
    assert found.agrees, found.records(found.differences[0], 10).to_string()
