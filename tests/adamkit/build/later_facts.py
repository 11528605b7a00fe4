"""Source data that differ only in what happened after a day, and the builds made from them."""

import gzip
import json
import random
from dataclasses import replace

import pandas as pd

from adam import io

_FIXED = ("STUDYID", "DOMAIN", "USUBJID", "SUBJID", "SIMFL")


def _later(data, name, day):
    return data[name].fillna("").str[:10] > day if name in data else pd.Series(False, data.index)


def _postponed(dates, rows, days):
    whole = rows & (dates.str.len() >= 10)
    moved = pd.to_datetime(dates[whole].str[:10]) + pd.Timedelta(days=days)
    return dates.mask(whole, moved.dt.strftime("%Y-%m-%d"))


def _with_other_future(name, data, day, draw):
    prefix, sequence = name[:2], f"{name[:2]}SEQ"
    data = data.copy()
    for column in [each for each in data if each.endswith("DTC") and data[each].dtype != float]:
        data[column] = _postponed(data[column], _later(data, column, day), draw.randint(1, 40))
    if name == "DM":
        if {"DTHDTC", "DTHFL", "RFPENDTC"} <= {*data}:
            dies = _later(data, "RFPENDTC", day) & data["DTHDTC"].isna()
            data.loc[dies, "DTHDTC"], data.loc[dies, "DTHFL"] = data["RFPENDTC"][dies], "Y"
        return data
    if name == "AE" and "AEOUT" in data:
        data.loc[_later(data, "AEENDTC", day), "AEOUT"] = "FATAL"
    future = _later(data, f"{prefix}STDTC", day) | _later(data, f"{prefix}DTC", day)
    if sequence not in data or not future.any():
        return data
    # Values change hands among the later records, so that each is still a possible one.
    for column in data:
        if column not in (*_FIXED, sequence) and not column.endswith(("DTC", "DECOD", "NUM")):
            values = data.loc[future, column]
            data.loc[future, column] = values.sample(frac=1, random_state=draw.randrange(99)).array
    added = data[future].sample(frac=0.3, random_state=draw.randrange(99))
    added[sequence] += 100_000
    for column in {f"{prefix}TERM", f"{prefix}TRT"} & {*added}:
        added[column] = "A TEXT THAT IS LONGER THAN ANY OTHER, AND WAS ENTERED ONLY LATER " * 2
    # That a subject was randomized or died later shows in DM too, so those records stay.
    deleted = data[future].sample(frac=0.3 * (name != "DS"), random_state=draw.randrange(99))
    return pd.concat([data.drop(deleted.index), added], ignore_index=True)


def write_other_future(source, target, day, seed):
    """Copy a folder of XPT files, and change, add and delete facts that are dated after `day`."""
    target.mkdir(parents=True)
    draw, before, after = random.Random(seed), {}, {}
    for path in sorted(source.glob("*.xpt"), key=lambda path: (path.stem[:4] == "supp", path.stem)):
        domain, name = io.read(path), path.stem.upper()
        before[name] = data = domain.data
        if name.startswith("SUPP") and (sequence := f"{name[4:6]}SEQ") in after.get(name[4:], ()):
            left = set(after[name[4:]][["USUBJID", sequence]].itertuples(index=False))
            keys = zip(data["USUBJID"], pd.to_numeric(data["IDVARVAL"]), strict=True)
            data = data.loc[[key in left for key in keys]]
        elif not name.startswith("SUPP"):
            data = _with_other_future(name, data, day, draw)
        after[name] = data
        variables = {n: replace(each, length=None) for n, each in domain.variables.items()}
        io.write(replace(domain, data=data, variables=variables), target / path.name)
    assert any(not before[name].equals(after[name]) for name in before), "nothing is later"


def _contents(folder):
    files = {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*.*")}
    files |= {name: gzip.decompress(files[name]) for name in files if name.endswith(".gz")}
    manifest = json.loads(files["manifest.json"])
    # The keys of the cache are hashes of the inputs' hashes.
    files["manifest.json"] = {k: v for k, v in manifest.items() if k not in ("inputs", "cache")}
    return files


def differing_files(one, other):
    """Between two output folders, in any byte but the hashes of the inputs."""
    ours, theirs = _contents(one), _contents(other)
    return sorted(name for name in {*ours, *theirs} if ours.get(name) != theirs.get(name))
