"""Which literal to decide next: the one that recent conflicts have involved most."""

from __future__ import annotations

import numpy as np

from ..kernel.jit import GENERAL, Array, State, inline, part, scalar, vector
from .bounds import VIEW_SHIFT, negation, starts_by, starts_from, time_of
from .clauses import Clauses, bucket, lists_in_use

_FIRST_BUMP = 1 << 10
_GROWTH = 40


class Scores(State):
    clauses: Clauses = part(Clauses)
    score: Array = vector()  # per bucket of a start view
    split: Array = vector()  # the literal that was last bumped there
    bump: int = scalar()
    growth: int = scalar()  # each conflict counts one part in so many more than the one before
    contrary: int = scalar()  # decide against the guide, which fails sooner and so shortens a refutation
    best_score: Array = vector()  # per variable, over the literals that are still open
    best_split: Array = vector()
    guide: Array = vector()  # the value that each variable is steered towards
    activities: int = scalar()
    index_base: int = scalar()  # activity j's mode is variable j plus this, if there are modes
    unguided: int = scalar()  # there is no schedule yet

    def __init__(self, clauses: Clauses, activities: int) -> None:
        super().__init__(clauses.form)
        self.clauses, self.bump, self.activities = clauses, _FIRST_BUMP, activities
        self.growth = _GROWTH
        self.score, self.split = np.zeros((2, len(clauses.lists)), np.int64)
        self.best_score, self.best_split, self.guide = np.zeros((3, len(clauses.bounds.stale)), np.int64)


@inline
def bump(scores: Scores, literal: int) -> None:
    literal = negation(literal) if literal >> VIEW_SHIFT & 1 else literal
    index = bucket(scores.clauses, literal)
    scores.score[index] += scores.bump
    scores.split[index] = literal
    scores.clauses.bounds.stale[literal >> VIEW_SHIFT + 1] = 1


@inline
def age_scores(scores: Scores) -> None:
    scores.bump += scores.bump // scores.growth
    if scores.bump >> 50:
        scores.bump >>= 30
        for index in range(lists_in_use(scores.clauses)):
            scores.score[index] = scores.score[index] + (1 << 30) - 1 >> 30
        for j in range(len(scores.best_score)):
            scores.clauses.bounds.stale[j] = 1


@inline
def clear_scores(scores: Scores) -> None:
    scores.bump, scores.contrary = _FIRST_BUMP, False
    for index in range(lists_in_use(scores.clauses)):
        scores.score[index] = 0
    for j in range(len(scores.best_score)):
        scores.clauses.bounds.stale[j] = 1


@inline
def _rescore(scores: Scores, j: int) -> None:
    clauses = scores.clauses
    low, high = clauses.bounds.bound[2 * j] + 1, negation(clauses.bounds.bound[2 * j + 1]) - 1
    best, choice = -1, 0
    if low <= high:
        for index in range(bucket(clauses, low), bucket(clauses, high) + 1):
            score = scores.score[index] if low <= scores.split[index] <= high else 0
            best, choice = (score, index) if score > best else (best, choice)
    scores.best_score[j], scores.best_split[j], clauses.bounds.stale[j] = best, scores.split[choice], 0


@inline
def next_decision(scores: Scores) -> int:
    """An open literal, or -1 once every start and mode is fixed."""
    bounds, best, choice = scores.clauses.bounds, -1, -1
    for k in range(bounds.awake_count):
        j = bounds.awake[k]
        if bounds.stale[j]:
            _rescore(scores, j)
        best, choice = (scores.best_score[j], j) if scores.best_score[j] > best else (best, choice)
    if best > 0:
        literal = scores.best_split[choice]
        return literal if (scores.guide[choice] >= time_of(literal)) != scores.contrary else negation(literal)
    choice = -1
    for k in range(bounds.awake_count):  # conflicts say nothing: go on as the serial scheme would
        j = bounds.awake[k]
        if j >= scores.activities:
            break
        is_open = scores.best_score[j] == 0 or (GENERAL and scores.best_score[scores.index_base + j] == 0)
        if is_open and (choice < 0 or _comes_before(scores, j, choice)):
            choice = j
    if choice < 0:
        return -1
    if GENERAL and scores.index_base and scores.best_score[scores.index_base + choice] == 0:
        index = scores.index_base + choice
        mode = min(scores.guide[index], bounds.edge[2 * index + 1])
        return (
            starts_from(index, mode)
            if mode > bounds.edge[2 * index]
            else starts_by(index, bounds.edge[2 * index])
        )
    return starts_by(choice, bounds.edge[2 * choice])


@inline
def _comes_before(scores: Scores, i: int, j: int) -> bool:
    if GENERAL and scores.unguided:
        edge = scores.clauses.bounds.edge
        return edge[2 * i] < edge[2 * j] or (edge[2 * i] == edge[2 * j] and edge[2 * i + 1] < edge[2 * j + 1])
    return scores.guide[i] < scores.guide[j]
