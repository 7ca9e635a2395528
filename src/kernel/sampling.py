"""Quick first schedules: lists by latest finish time with growing noise, each justified back and forth."""

from __future__ import annotations

from .decoder import Decoder, decode, reflect_order, sample_order
from .jit import Array, State, kernel, part, scalar, vector
from .network import Network
from .packing import copy
from .rng import new_rng
from .run import Run


class Sampler(State):
    """`best` is the shortest forward schedule so far, and `passes` counts schedules in both directions."""

    forward: Decoder = part(Decoder)
    backward: Decoder = part(Decoder)
    rng: Array = vector()
    best: Array = vector()
    makespan: int = scalar()
    passes: int = scalar()
    samples: int = scalar()  # decodings, which may take several passes each

    def __init__(self, net: Network, rng: Array) -> None:
        super().__init__(net.form)
        self.forward, self.rng = Decoder(net), rng
        self.backward = self.forward  # until `sample` needs it: the first schedule is often optimal
        self.best, self.makespan = self.forward.schedule.copy(), 2**62


def sample(sampler: Sampler, wanted: int, most: int, good_enough: int) -> None:
    """Make `wanted` more schedules, at most `most` with retries, and stop early at a makespan of
    `good_enough`."""
    if sampler.backward is sampler.forward and sampler.passes + wanted > 1:
        sampler.backward = Decoder(sampler.forward.net.mirror)
    _sample(sampler, wanted, most, good_enough)


@kernel
def _sample(sampler: Sampler, wanted: int, most: int, good_enough: int) -> None:
    forward, backward, before = sampler.forward, sampler.backward, sampler.passes
    while sampler.passes < before + min(wanted, most) and sampler.makespan > good_enough:
        stage = sampler.samples % 3
        if stage == 0:
            sample_order(forward, sampler.rng, min(50, 5 * sampler.samples))
        elif stage == 1:
            reflect_order(forward, backward)
        else:
            reflect_order(backward, forward)
        decoder = backward if stage == 1 else forward
        decode(decoder, before + most - sampler.passes)
        sampler.samples, sampler.passes = sampler.samples + 1, sampler.passes + decoder.passes
        if forward.makespan < sampler.makespan and not forward.excess:
            sampler.makespan = forward.makespan
            copy(forward.schedule, sampler.best)


class SamplingEngine:
    """Gives a run its first schedule, and better ones for as long as it gets turns."""

    def __init__(self, run: Run, seed: object) -> None:
        self._run, self._sampler = run, Sampler(run.net, new_rng(seed))

    def step(self, effort: int, placements: int, nodes: int) -> tuple[int, int]:
        sampler, size, before = self._sampler, self._run.net.size, self._sampler.passes
        sample(sampler, -(-effort // size), placements // size, self._run.lower)
        self._run.offer(sampler.best, sampler.makespan)
        return (sampler.passes - before) * size, 0
