"""The links that steps state, and their records followed through the later steps."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from adam.derive.description import StatedLink
from adam.derive.frames import as_step_input
from adam.derive.links import Link, Pairs
from adam.derive.moves import Move, carried_over
from adam.errors import DefinitionError
from adam.frames.arrays import Array
from adam.frames.keys import first_matches, shared_keys, sort_order


@dataclass(frozen=True, eq=False)
class _Entry:
    link: Link
    rows_at: int
    """How many moves had been made when its rows stood at their positions."""
    targets_at: int
    """The same for its targets, if they are in this dataset."""


@dataclass
class Trail:
    """Of one dataset, from the records of its source to its own in their final order."""

    name: str
    source: str | None
    _moves: list[Move] = field(default_factory=list)
    _entries: list[_Entry] = field(default_factory=list)

    def add(self, move: Move, links: Iterable[tuple[Link, bool]] = ()) -> None:
        """Links lead from records after the move. Each tells whether it also leads to such."""
        before = len(self._moves)
        if not move.is_still:
            self._moves.append(move)
        for link, leads_into_result in links:
            if len(link.pairs.rows):
                small = replace(link, pairs=link.pairs.in_fewest_bytes())
                after = len(self._moves)
                self._entries.append(_Entry(small, after, after if leads_into_result else before))

    def links(self, count: int) -> Iterator[Link]:
        """In the order of the steps, by position among the dataset's `count` records.

        A copy has the links of its original. A record that was not kept is found in the source.
        """
        if not self._entries:
            return
        pairs = [entry.link.pairs for entry in self._entries]
        found: dict[int, list[Link]] = {}
        earlier = final = np.arange(count, dtype=np.int32)
        for at in range(len(self._moves), min(e.targets_at for e in self._entries) - 1, -1):
            if at < len(self._moves):
                earlier = self._moves[at].back(earlier)
                final = carried_over(final, self._moves[at].children())
            if due := [n for n, entry in enumerate(self._entries) if entry.rows_at == at]:
                is_first = np.zeros(count + 1, bool)
                is_first[final] = True
                [copies] = np.nonzero((earlier >= 0) & ~is_first[:-1])
                for n in due:
                    pairs[n] = _with_final_rows(pairs[n], final, copies, earlier[copies])
            for n, entry in enumerate(self._entries):
                if entry.targets_at == at:
                    link = replace(entry.link, pairs=pairs[n])
                    is_own = link.dataset == self.name
                    found[n] = list(self._with_final_targets(link, final, at)) if is_own else [link]
                    pairs[n] = entry.link.pairs
        for n in sorted(found):
            yield from found[n]

    def _with_final_targets(self, link: Link, final: Array, at: int) -> Iterator[Link]:
        kept = replace(link.pairs, targets=final[link.pairs.targets])
        if not (is_dropped := kept.targets < 0).any():
            yield replace(link, pairs=kept.in_fewest_bytes())
            return
        dropped = link.pairs.of_targets(is_dropped)
        originals = dropped.targets.astype(np.int32)
        for move in reversed(self._moves[:at]):
            originals = move.back(originals)
        if (originals < 0).any():
            link = replace(link, words=f"{link.words}; others were derived, and are not kept")
        kept = kept.of_targets(~is_dropped)
        has_none_dropped = dropped.starts == dropped.stops
        kept = kept.of_rows((kept.stops > kept.starts) | has_none_dropped)
        yield replace(link, pairs=kept.in_fewest_bytes())
        if self.source:
            in_source = replace(dropped, targets=originals).of_targets(originals >= 0).found_only()
            yield replace(link, dataset=self.source, pairs=in_source.in_fewest_bytes())


def _with_final_rows(pairs: Pairs, final: Array, copies: Array, originals: Array) -> Pairs:
    copied = first_matches(originals, pairs.rows.astype(np.intp)) if len(copies) else copies
    rows = np.concatenate([final[pairs.rows], copies[copied >= 0]])
    places = np.concatenate([np.arange(len(pairs.rows)), copied[copied >= 0]])
    [kept] = np.nonzero(rows >= 0)
    order = kept[sort_order(rows[kept])]
    return replace(pairs.of_rows(places[order]), rows=rows[order]).in_fewest_bytes()


def checked_link(
    stated: StatedLink, result: pd.DataFrame, given: Callable[[str], pd.DataFrame | None]
) -> Link:
    """The link of a study's own step, by position. A wrong index would name the wrong records."""
    link = stated.link
    source = given(link.dataset)
    if source is None or not _are_rows_of(stated.sources, source):
        raise DefinitionError(
            f"The sources of describe_links({link.words!r}) are not rows of a frame that the step "
            "was given. Select them as frame[condition], which keeps their index."
        )
    if not (stated.records.index.is_unique and _are_rows_of(stated.records, result)):
        raise DefinitionError(
            f"The records of describe_links({link.words!r}) are not rows of the frame that the "
            "step returns. Select them from that frame, and give it an index with no repeats."
        )
    rows, targets = result.index.get_indexer(link.pairs.rows), link.pairs.targets.astype(np.intp)
    return replace(link, pairs=replace(link.pairs, rows=rows, targets=targets))


def _are_rows_of(part: pd.DataFrame, whole: pd.DataFrame) -> bool:
    if not whole.index.is_unique or ((places := whole.index.get_indexer(part.index)) < 0).any():
        return False
    names = [name for name in part if name in whole]
    ours, theirs = shared_keys(
        as_step_input(part[names]), as_step_input(whole[names].take(places)), names
    )
    return bool((ours == theirs).all())
