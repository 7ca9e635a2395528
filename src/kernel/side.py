"""One direction of a run: the project itself, or its mirror."""

from __future__ import annotations

from functools import cached_property

from .decoder import Decoder
from .jit import Array
from .run import Run


class Side:
    """Carries schedules between a run and an engine that works in this direction."""

    def __init__(self, run: Run, mirrored: bool) -> None:
        self.run, self.mirrored = run, mirrored
        self.net = run.net.mirror if mirrored else run.net

    @cached_property
    def _decoder(self) -> Decoder:
        return Decoder(self.run.net)

    def best(self) -> Array:
        """The run's best schedule, as seen from this side."""
        best = self.run.best
        assert best is not None
        return self.run.net.reflect(best) if self.mirrored else best

    def offer(self, starts: Array, passes: int = 1) -> int:
        """Hand the run a feasible schedule of this side, left-justified, and return the placements."""
        decoder, net = self._decoder, self.run.net
        starts = self.net.reflect(starts) if self.mirrored else starts
        active = decoder.left_justify(starts, passes)
        if not decoder.excess:
            self.run.offer(active, decoder.makespan)
        if net.general and (decoder.excess or decoder.makespan > net.makespan(starts)):
            self.run.offer(starts, net.makespan(starts))
        return decoder.passes * net.size
