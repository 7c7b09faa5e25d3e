"""Plays that one batch has recorded, for later batches: a learner's tape is the same under every master.

A tape is kept in segments, each with the learner's state after its last play. A batch reads as far as they go, and
records on from that state. It never depends on what the cache holds, or goes on holding.
"""

import hashlib
from collections import defaultdict
from functools import partial

import numpy as np

from corral.engine.learner_groups import Group
from corral.environments.rewards import Bernoulli, Gaussian
from corral.fast.base import Segment, TapeCache
from corral.fast.tapes import lane_states
from corral.fast.tapes.recorder import Recorder
from corral.fast.tapes.storage import Storage
from corral.numerics.arrays import Ints

SEGMENT_PLAYS = 1000  # keeping and finding a segment costs as much as making so many plays of two arms in a wide batch
CALL_LANES = 400  # a step's NumPy calls cost as much as so many lanes


def cacheable(group: Group, block: int) -> bool:
    """A tape is known by the `repr` of its settings. A user's class, or a table of rewards, may hold more than that."""
    if block * (group.setup.arms / 2 + CALL_LANES / len(group.players)) < SEGMENT_PLAYS:
        return False
    ours = all(type(learner).__module__.startswith("corral.") for learner in group.setup.learners)
    return ours and type(group.slot.rewards) in (Bernoulli, Gaussian) and group.setup.arms <= 128


class CachedRecorder:
    """It stands in for a `Recorder`, and calls on that only for the plays that the cache lacks."""

    def __init__(self, recorder: Recorder, group: Group, cache: TapeCache) -> None:
        self.recorder, self.widest, self.cache, self.horizon = recorder, recorder.widest, cache, group.setup.horizon
        common = group.slot.rewards, group.slot.constant_arms, group.scale, self.horizon
        lanes = zip(group.setup.sources, group.placed, strict=True)
        settings = (repr((source, placed.slot.learner, placed.slot.means, common)) for source, placed in lanes)
        self.tapes = [hashlib.sha256(text.encode()).digest()[:16] for text in settings]
        self.binary, self.played = group.setup.binary, np.zeros(len(self.tapes), np.int64)
        self.reading: dict[int, Segment] = {}  # each lane's latest, while the recorder lags behind it

    def record(self, lanes: Ints, storage: Storage, at: Ints, needs: Ints, ends: Ints) -> Ints:
        places = zip(*_lists(lanes, at, ends), strict=True)
        at = np.array([self._read(lane, storage, first, end) for lane, first, end in places], np.int64)
        while np.count_nonzero(at < needs):
            # Of the lanes that stand at the same play of one tape, the neediest records for all.
            alike: dict[tuple[bytes, int], list[int]] = defaultdict(list)
            for row in np.argsort(at - needs).tolist():
                if at[row] < ends[row]:
                    alike[self.tapes[lanes[row]], self.played[lanes[row]]].append(row)
            own = np.array([rows[0] for rows in alike.values()])
            self._catch_up([lane for lane in lanes[own].tolist() if lane in self.reading])
            firsts, at[own] = at[own], self.recorder.record(lanes[own], storage, at[own], needs[own], ends[own])
            self.cache.add(segments := self._segments(lanes[own], storage, firsts, at[own] - firsts))
            for segment in segments:
                for row in alike[segment.tape, segment.start][1:]:
                    self.reading[lane := lanes.item(row)] = segment
                    at[row] = self._read(lane, storage, at.item(row), ends.item(row))
        return at

    def copy_lanes(self, lanes: Ints, twins: Ints) -> None:
        self.recorder.copy_lanes(lanes, twins)
        self.played[twins] = self.played[lanes]
        pairs = zip(lanes.tolist(), twins.tolist(), strict=True)
        self.reading |= {twin: self.reading[lane] for lane, twin in pairs if lane in self.reading}

    def _read(self, lane: int, storage: Storage, at: int, end: int) -> int:
        """Fill the lane's row from `at` up to `end`, as far as the cache goes, and return where that is."""
        first, segment = at, self.reading.get(lane)
        while at < end:
            play = self.played.item(lane)
            if not (segment := segment if segment and play < segment.end else self.cache.find(self.tapes[lane], play)):
                break
            count, self.reading[lane] = min(segment.end - play, end - at), segment
            storage.load(at, segment.plays, slice(skipped := play - segment.start, skipped + count), binary=self.binary)
            self.played[lane], at = play + count, at + count
        self.recorder.acted["cache"] += at - first
        return at

    def _catch_up(self, lanes: list[int]) -> None:
        """Give the recorder the state at the end of these lanes' segments."""
        if lanes:
            states = np.array([np.frombuffer(self.reading.pop(lane).state) for lane in lanes])
            lane_states.load(self.recorder, np.array(lanes), states)
            self.recorder.steps_left[lanes] = np.maximum(self.horizon - self.played[lanes], 0)

    def _segments(self, lanes: Ints, storage: Storage, at: Ints, counts: Ints) -> list[Segment]:
        """Of so many plays that the recorder has just made."""
        states, starts = lane_states.save(self.recorder, lanes), self.played[lanes]
        self.played[lanes] += counts
        dump = partial(storage.dump, binary=self.binary)
        return [
            Segment(self.tapes[lane], start, start + count, dump(first, count), state.tobytes())
            for state, lane, start, first, count in zip(states, *_lists(lanes, starts, at, counts), strict=True)
            if count
        ]


def _lists(*arrays: Ints) -> list[list[int]]:
    return [array.tolist() for array in arrays]
