"""The compiled serial generation scheme, and the sorting and sampling of activity lists around it."""

from __future__ import annotations

import numpy as np

from .general.choices import draw_modes
from .general.placer import Placer, place_all
from .general.settling import settle
from .jit import GENERAL, LANES, Array, State, bit_length, function, inline, kernel, part, scalar, vector
from .network import Network
from .profile import (
    ENDLESS,
    Grid,
    Steps,
    book_on_grid,
    book_on_steps,
    clear_grid,
    clear_steps,
    occupy_grid,
)
from .rng import below
from .skips import Skips, find_skip, log_booking

_MOST_CHOOSING = 70  # per cent of the activities may get a better mode in a justification
_MOST_SWEEPS = 50  # activities that a maximum lag ties may only be able to take turns, a little at a time
_SPARE_BITS = 3  # by which a digit of the radix sort may be wider than the number of activities


class Decoder(State):
    """Turns the activity list `order` of one network into the active schedule `start`."""

    net: Network = part(Network)
    grid: Grid = part(Grid)  # in the plain form
    steps: Steps = part(Steps)
    skips: Skips = part(Skips)  # in the plain form
    placer: Placer = part(Placer)  # in the general form
    on_grid: int = scalar()
    order: Array = vector()
    schedule: Array = vector()  # the starts, and after them any modes
    start: Array = vector()
    finish: Array = vector()
    makespan: int = scalar()
    excess: int = scalar()  # how far the schedule is from feasible, which only a general one can be
    passes: int = scalar()  # that it took, whole or not
    kept: int = scalar()  # see `decode`
    limit: int = scalar()  # likewise
    placements: int = scalar()  # that the last decoding counts as
    longest: int = scalar()  # duration
    key: Array = vector()  # what `sort_order` sorts by, per activity
    spare: Array = vector()
    counts: Array = vector(np.int32)

    def __init__(self, net: Network) -> None:
        super().__init__(net.form)
        self.longest = int(net.duration.max())
        self.on_grid = on_grid = not net.general and Grid.suits(net, self.longest)
        self.net, self.steps = net, Steps(net, not on_grid)
        self.order, self.finish, self.key, self.spare = np.zeros((4, net.size), np.int64)
        self.schedule = np.zeros(net.size * (1 if net.modes is None else 2), np.int64)
        self.start = self.schedule[: net.size]
        self.counts = np.empty(1 << net.size.bit_length() + _SPARE_BITS, np.int32)
        self.passes, self.limit = 1, ENDLESS
        if net.general:
            self.placer = Placer(net, self.steps, self.order, self.schedule, self.finish)
        else:
            self.grid, self.skips = Grid(net, on_grid), Skips(net)

    def decode(self, order: Array, passes: int = 1) -> Array:
        self.order[:] = order
        _decode(self, passes)
        return self.schedule.copy()

    def left_justify(self, starts: Array, passes: int = 1) -> Array:
        """The active schedule that keeps the order of a feasible one. No activity starts later in it."""
        self.follow(starts)
        _decode(self, passes)
        return self.schedule.copy()

    def follow(self, schedule: Array) -> None:
        """Take the list, and any modes, from a schedule."""
        self.schedule[:] = schedule
        self.order[:] = self.start.argsort(kind="stable")

    def settled(self, starts: Array) -> Array:
        """A feasible schedule of a general network, with each activity as early as the others allow."""
        self.schedule[:] = starts
        for _ in range(_MOST_SWEEPS):
            self.order[:] = self.start.argsort(kind="stable")
            if not settle(self.placer):
                break
        return self.schedule.copy()


@kernel
def _decode(decoder: Decoder, passes: int) -> None:
    decode(decoder, passes)


@function
def decode(decoder: Decoder, passes: int) -> int:
    """Give each activity of the list in turn its earliest feasible start, and return the makespan.

    A general network may need retries, for which it has up to `passes` in all. In any other, the first
    `kept` activities of the list may be the earliest ones of an active schedule, with their times already in
    `start` and `finish`. That saves time; the result and its count are the same. And it gives up, with a
    makespan of `ENDLESS`, once a start and its tail pass `limit`. Both settings hold for one decoding.
    """
    if GENERAL:
        decoder.makespan = place_all(decoder.placer, passes)
        decoder.excess, decoder.passes = decoder.placer.excess, decoder.placer.passes
        decoder.placements = decoder.passes * decoder.net.size
    else:
        decoder.placements = decoder.net.size
        decoder.makespan = _decode_on_grid(decoder) if decoder.on_grid else _decode_on_steps(decoder)
        decoder.kept, decoder.limit, decoder.skips.count = 0, ENDLESS, 0
    return decoder.makespan


@inline
def _decode_on_grid(decoder: Decoder) -> int:
    net, makespan, cut = decoder.net, 0, _cut(decoder)
    clear_grid(decoder.grid, net)
    for position in range(decoder.kept):
        j = decoder.order[position]
        if _reaches(decoder, j, cut):
            occupy_grid(decoder.grid, net, j, decoder.start[j])
        makespan = max(makespan, decoder.finish[j] + net.cooldown[j])
    for position in range(decoder.kept, net.size):
        j = decoder.order[position]
        start = net.release[j]
        for link in range(net.first_before[j], net.first_before[j + 1]):
            start = max(start, decoder.finish[net.before[link]] + net.lag_before[link])
        if net.duration[j]:
            start = _book_on_grid(decoder, j, start, cut)
        makespan = max(makespan, set_start(decoder, j, start))
        if start + net.tail[j] > decoder.limit:
            decoder.grid.dirty = makespan // LANES + 1
            return _give_up(decoder, position)
    decoder.grid.dirty = makespan // LANES + 1
    return makespan


@inline
def _decode_on_steps(decoder: Decoder) -> int:
    net, steps, makespan, cut = decoder.net, decoder.steps, 0, _cut(decoder)
    clear_steps(steps, net)
    for position in range(decoder.kept):
        j = decoder.order[position]
        if _reaches(decoder, j, cut):
            book_on_steps(steps, net, j, decoder.start[j], steps.hurried)
        else:
            steps.at_end[j] = 0
        makespan = max(makespan, decoder.finish[j] + net.cooldown[j])
    for position in range(decoder.kept, net.size):
        j = decoder.order[position]
        start, step, latest = net.release[j], 0, -1
        for link in range(net.first_before[j], net.first_before[j + 1]):
            i = net.before[link]
            start = max(start, decoder.finish[i] + net.lag_before[link])
            step = steps.at_end[i] if decoder.finish[i] > latest else step
            latest = max(latest, decoder.finish[i])
        steps.at_end[j] = step
        if net.duration[j]:
            start = _book_on_steps(decoder, j, start, cut, step)
        makespan = max(makespan, set_start(decoder, j, start))
        if start + net.tail[j] > decoder.limit:
            return _give_up(decoder, position)
    return makespan


@inline
def _book_on_grid(decoder: Decoder, j: int, ready: int, cut: int) -> int:
    net, skips = decoder.net, decoder.skips
    skip = find_skip(skips, j, ready)
    first = ready if skip < 0 else skips.start[skip]
    start = book_on_grid(decoder.grid, net, j, max(first, cut + 1 - net.duration[j]))
    log_booking(skips, j, ready, skip, start)
    return start


@inline
def _book_on_steps(decoder: Decoder, j: int, ready: int, cut: int, step: int) -> int:
    net, skips, first = decoder.net, decoder.skips, ready
    skip = find_skip(skips, j, ready)
    if skip >= 0:
        first, step = skips.start[skip], decoder.steps.at_start[skips.activity[skip]]
    start = book_on_steps(decoder.steps, net, j, max(first, cut + 1 - net.duration[j]), step)
    log_booking(skips, j, ready, skip, start)
    return start


@inline
def _give_up(decoder: Decoder, position: int) -> int:
    decoder.placements = position + 1
    return ENDLESS


@inline
def _cut(decoder: Decoder) -> int:
    """The last kept start. No other activity can end by then, or the kept schedule would not be active."""
    return decoder.start[decoder.order[decoder.kept - 1]] if decoder.kept else 0


@inline
def _reaches(decoder: Decoder, j: int, cut: int) -> bool:
    """Whether a kept activity can be in the way of one that ends after the cut."""
    return decoder.net.duration[j] > 0 and decoder.finish[j] > cut + 1 - decoder.longest


@inline
def set_start(decoder: Decoder, j: int, start: int) -> int:
    """Returns the least makespan that this allows."""
    decoder.start[j], decoder.finish[j] = start, start + decoder.net.duration[j]
    return decoder.finish[j] + decoder.net.cooldown[j]


@function
def sort_order(decoder: Decoder, key: Array, largest: int) -> None:
    """Radix-sort the list by `key`, which lies in 0..largest. Ties keep their order, and so precedence."""
    order, counts, size = decoder.order, decoder.counts, decoder.net.size
    bits, widest = max(1, bit_length(largest)), bit_length(size) + _SPARE_BITS
    passes = (bits + widest - 1) // widest
    width = (bits + passes - 1) // passes
    mask = (1 << width) - 1
    for digit in range(passes):
        low = digit * width
        buckets = min(mask, largest >> low) + 1
        for bucket in range(buckets):
            counts[bucket] = 0
        for j in range(size):
            counts[key[j] >> low & mask] += 1
        total = 0
        for bucket in range(buckets):
            counts[bucket], total = total, total + counts[bucket]
        for position in range(size):
            bucket = key[order[position]] >> low & mask
            decoder.spare[counts[bucket]] = order[position]
            counts[bucket] += 1
        for position in range(size):
            order[position] = decoder.spare[position]


@function
def reflect_order(decoder: Decoder, mirror: Decoder) -> None:
    """Give the mirror's decoder the list of this schedule, last to end first. Decoding it justifies."""
    last = decoder.net.size - 1
    for position in range(last + 1):
        mirror.order[position] = last - decoder.order[last - position]
        mirror.key[position] = decoder.makespan - decoder.finish[last - position]
    sort_order(mirror, mirror.key, decoder.makespan)
    if GENERAL:
        mirror.placer.origin = -decoder.makespan if mirror.placer.backward else 0
        if decoder.placer.choices.size:
            mirror.placer.choosing = below(mirror.placer.choices.rng, _MOST_CHOOSING)
            for j in range(last + 1):
                mirror.placer.choices.mode[j] = decoder.placer.choices.mode[last - j]


@function
def sample_order(decoder: Decoder, rng: Array, noise: int) -> None:
    """A list by latest finish time, each blurred by up to `noise` per cent of the longest path.

    With modes, half of the lists go by latest start, which shares long activities out before short ones.
    """
    net, longest, largest, by_finish = decoder.net, 0, 0, 1
    if GENERAL and decoder.placer.choices.size:
        draw_modes(decoder.placer.choices, rng)
        by_finish = below(rng, 2) if noise else 0
        # Choosing greedily spends a budget on what comes first.
        decoder.placer.choosing = (
            0 if len(decoder.placer.choices.budget) else 100 - below(rng, noise + 1) // 2
        )
    for j in range(net.size):
        longest = max(longest, net.tail[j])
    for j in range(net.size):
        key = (longest - net.tail[j] + by_finish * net.duration[j]) * 16
        key += longest * below(rng, 16 * noise + 1) // 100
        for link in range(net.first_before[j], net.first_before[j + 1]):
            key = max(key, decoder.key[net.before[link]])
        decoder.order[j], decoder.key[j], largest = j, key, max(largest, key)
    sort_order(decoder, decoder.key, largest)
