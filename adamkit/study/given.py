"""Which of a study's sources are finished ADaM, to be used as they are given."""

from collections.abc import Iterator

from adam.errors import some
from adam.settings import KeyPath
from adamkit.study.definition import Definition
from sdtm_maps.given import ADAM_NAME, READING_KEYS
from tlf.outputs.making import datasets_of

_DESCRIBING = ("source", "label", "kind", "keys", "structure")
"""The keys of a dataset's entry that derive nothing."""


def given_datasets(definition: Definition) -> list[str]:
    """Those that are their own `source`, and those with an ADaM name and no entry in `datasets`.

    Where ADSL is derived, one of the latter is given only if an output reads it. Until then it is
    a domain like any other, which steps may read.
    """
    entries, sources = definition.datasets, definition.sources
    own = [name for name in sources if name in entries and entries[name].source == name]
    bare = [name for name in sources if name not in entries and ADAM_NAME.fullmatch(name)]
    if "ADSL" not in (*own, *bare):
        read = {name for output in definition.outputs for name in datasets_of(output)}
        bare = [name for name in bare if name in read]
    return [name for name in sources if name in (*own, *bare)]


def rewriting_faults(definition: Definition, given: list[str]) -> Iterator[tuple[KeyPath, str]]:
    """The keys that would change a given dataset."""
    for name in given:
        for section, entry, harmless in (
            ("sources", definition.sources[name], READING_KEYS),
            ("datasets", definition.datasets.get(name), _DESCRIBING),
        ):
            stated = entry.model_fields_set - {*harmless} if entry else set()
            if keys := sorted(stated):
                cause = (
                    f"{name} is given as finished ADaM and is not rewritten, so it takes no "
                    f"{some(f'`{key}`' for key in keys)}. To change it, read its file under "
                    f"another name, as in `OLD: {{file: {name.lower()}}}`, and derive {name} "
                    "with `source: OLD`."
                )
                yield (section, name, keys[0]), cause
