"""The solver's rounds: seek new columns, find each row's limits, and raise the values against them.

Every choice goes by counted work and by random numbers that belong to a row and a round. So the state
after a round is the same on any number of threads, and whether or not the work was stopped in between.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np

from ...graphs.graph import Graph
from ...labels.arrays import Labels
from ...labels.norms import dual_exponent, norm
from ...runtime.jit import Array
from ...runtime.pacing import Abandoned
from ...runtime.resources import Deadline, in_threads, memory_limit
from ..certificate import Cuts
from ..sparse.prices import moved_prices
from .ascent import Packing, ascend, packing_of
from .columns import Columns, HalvesByRow, Support, halves_by_row, in_cells, no_columns, no_support
from .hub_dags import hub_dags, labels_without_dags
from .limits import limits_of_rows, support_of
from .paths import Paths, Walker, new_walker, paths_of, work_done
from .seeking import Sampling, new_halves
from .targets import Acquaintances, holders_of

# These were set on pieces of a road network and of a game map, and on a small social network. There,
# the bound for a given amount of work depends little on any of them.
_SOFTNESS = 0.9  # for prices that average 1
_PASSES = 6  # over the columns, in a round
_COOLING = (0.6, 0.35, 0.2, 0.1, 0.05, 0)  # of the softness, in the passes that end in feasible values
_SLIGHT = 0.02  # of the lower price at its ends: a column that earns less is dropped
# A row makes so many tries at least, or two for each hub of a quick label if that is fewer. More are made
# until seeking takes as much work as the rest of a round.
_USUAL_TRIES = 50
_FEWEST_TRIES = 20
_MOST_TRIES = 2000
_KEPT_OF_TRIES = 0.6  # the first rounds find nearly every pair uncovered, and keep no more than this
_MOST_KEPT = 40
_PRICE_MOVES = 3  # in a round, for p > 1; each has passes of its own

_JUST_BELOW = 1 - 2e-6
_MOST_DAG_GROWTH = 4  # DAGs with more nodes for each label entry are slower than walking back
_FIRST_BALL = 128  # vertices; it doubles with each round
_BALL_OVER_HUBS_SQUARED = 2  # beyond that, walking back is the faster way; set on generated grids with holes
_TERMS_A_STEP = 8  # in a pass; they take about as long as a step along a path
_BYTES_A_NODE = 64  # with its entry, while they are joined
_BYTES_A_COLUMN = 130  # its halves and indices, of which a round holds old and new copies
_BYTES_A_TERM = 14  # held twice, with its part in a limit
_USABLE = 0.8  # of the memory limit

Result = TypeVar("Result")


@dataclass(frozen=True)
class State:
    """All that a round hands to the next."""

    columns: Columns
    x: Support
    price: Array  # by vertex
    number: int = 0  # of rounds done
    work: int = 0  # in steps along a path
    tries: int = 0  # that would have balanced the last round
    terms_a_column: float = 4.0

    def saved(self) -> dict[str, Any]:
        counts = {"number": self.number, "work": self.work, "tries": self.tries}
        arrays = {**self.columns._asdict(), **self.x._asdict(), "price": self.price}
        return {**counts, **arrays, "terms_a_column": self.terms_a_column}

    @classmethod
    def restored(cls, saved: Mapping[str, Array]) -> State:
        columns = Columns(saved["halves"], saved["alpha"])
        x = Support(saved["start"], saved["shares"])
        counts = (int(saved[name]) for name in ("number", "work", "tries"))
        return cls(columns, x, saved["price"], *counts, terms_a_column=float(saved["terms_a_column"]))  # type: ignore[misc]


def first_state(graph: Graph) -> State:
    return State(no_columns(), no_support(graph.rows), np.ones(graph.n))


@dataclass(frozen=True)
class Feasible:
    """Values under which no load passes its price, and the bound that they give by the solver's own sums."""

    estimate: float
    halves: Array
    alpha: Array
    price: Array

    def cuts(self, vertex: Array) -> Cuts:
        """The columns that earn something. `vertex` gives the graph's own number for each of the solver's."""
        first = 2 * np.flatnonzero(self.alpha > 0)
        n = len(vertex)
        vertex = vertex.astype(np.int32)
        from_source = first + (self.halves["row"][first] >= n)
        source = vertex[self.halves["row"][from_source]]
        target = vertex[self.halves["row"][from_source ^ 1] % n]
        return Cuts(source, target, self.halves["beyond"][from_source], self.alpha[self.alpha > 0])


class Solver:
    """`labels` are valid labels of the graph, or None where those would be too large to help."""

    def __init__(self, graph: Graph, p: float, labels: Labels | None) -> None:
        self.graph = graph
        self.p = p
        self.short_of_memory = False
        hubs_a_label = _USUAL_TRIES if labels is None else len(labels.hub) / graph.rows
        self._least_tries = int(np.clip(2 * hubs_a_label, _FEWEST_TRIES, _USUAL_TRIES))
        no_labels = Labels(np.zeros(graph.rows + 1, np.int64), np.zeros(0, np.int32), np.zeros(0, np.int64))
        if labels is None:
            labels = no_labels
            dags = None
        else:
            fitting = memory_limit() / 3 / _BYTES_A_NODE
            dags = hub_dags(graph, labels, min(_MOST_DAG_GROWTH * len(labels.hub), fitting))
        self._by_labels = paths_of(graph, dags or labels_without_dags(labels))
        self._by_search = paths_of(graph, labels_without_dags(no_labels))
        self._paths = self._by_labels
        self._largest_searched_ball = 0 if dags else _BALL_OVER_HUBS_SQUARED * hubs_a_label**2
        self._labels = labels._replace(distance=labels.distance[:0].copy())
        self._holders = holders_of(labels, graph.n)
        self._by_row: tuple[Array, HalvesByRow] | None = None
        # The checker holds labels too.
        self._fixed_bytes = sum(array.nbytes for array in self._paths.dags) + 24 * len(labels.hub)

    def advance(self, state: State, deadline: Deadline) -> tuple[State, Feasible]:
        """One round. `state` stays as it is, and still holds if the round is `Abandoned`."""
        self._paths = self._paths_in_round(state.number)
        # What a try cost in one way says nothing about the other.
        is_new_way = self._paths is not self._paths_in_round(max(state.number - 1, 0))
        state = replace(state, tries=max(0 if is_new_way else state.tries, self._least_tries))
        columns, cell_start, seeking_work = self._with_new_columns(state, deadline)
        packing, x, ends, walking_work = self._limits(columns, cell_start, state.x, deadline)
        price = state.price
        for _ in range(1 if self.p == 1 else _PRICE_MOVES):
            ascend(packing, self._of_rows(price), columns.alpha, x, [_SOFTNESS] * _PASSES)
            priced_at = price
            if self.p > 1 and state.number > 0:
                price = moved_prices(price, self._sizes(packing, x), self.p)
        other_work = walking_work + len(packing.terms) * (_PASSES + len(_COOLING)) // _TERMS_A_STEP
        tries = min(state.tries * other_work / max(seeking_work, 1), 2 * state.tries)
        following = replace(
            state,
            columns=columns,
            x=support_of(packing.row_start, x, ends),
            price=price,
            number=state.number + 1,
            work=state.work + seeking_work + other_work,
            tries=min(int(tries), _MOST_TRIES),
            terms_a_column=len(packing.terms) / max(len(columns.alpha), 1),
        )
        return following, self._cooled(packing, columns, x, priced_at)

    def _paths_in_round(self, number: int) -> Paths:
        """Walking back to far targets is slow, so without DAGs the first rounds search small balls."""
        return self._by_search if self._ball(number) <= self._largest_searched_ball else self._by_labels

    def _ball(self, number: int) -> int:
        return _FIRST_BALL << min(number, 30)

    def _with_new_columns(self, state: State, deadline: Deadline) -> tuple[Columns, Array, int]:
        """The old columns that earn something and the new ones, where their cells start, and the work."""
        old = state.columns
        least_price = 1
        if self.p > 1:
            least_price = state.price[old.halves["row"] % self.graph.n].reshape(-1, 2).min(axis=1)
        keep = old.alpha > _SLIGHT * least_price
        known = Acquaintances(self._labels, self._holders, old.halves, self._halves_by_row(old.halves))
        ball = min(self._ball(state.number), self.graph.n)
        sampling = Sampling(state.number, state.tries, self._affordable(state, int(keep.sum())), ball)

        def seek(walker: Walker, first: int, stop: int) -> Array:
            return new_halves(self._paths, walker, known, state.x, sampling, first, stop)

        found, work = self._over_rows(seek, deadline)
        count = sum(map(len, found)) // 2
        halves = np.concatenate([old.halves, *found])
        del found
        alpha = np.concatenate((old.alpha, np.zeros(count, np.float32)))
        keep = np.concatenate((keep, np.ones(count, bool)))
        return *in_cells(Columns(halves, alpha), keep, self.graph.rows), work

    def _affordable(self, state: State, columns: int) -> int:
        """How many new columns each row may keep."""
        wanted = min(int(_KEPT_OF_TRIES * state.tries), _MOST_KEPT)
        each = _BYTES_A_COLUMN + _BYTES_A_TERM * state.terms_a_column
        fitting = min((_USABLE * memory_limit() - self._fixed_bytes) / each, 2**29)
        room = max(0, int((fitting - columns) / self.graph.rows))
        self.short_of_memory |= room < wanted
        return min(wanted, room)

    def _limits(
        self, columns: Columns, cell_start: Array, old_x: Support, deadline: Deadline
    ) -> tuple[Packing, Array, Array, int]:
        """The limits, with their x and their ends, and the work."""
        by_row = self._halves_by_row(columns.halves)

        def walk(walker: Walker, first: int, stop: int) -> Any:
            return limits_of_rows(self._paths, walker, columns.halves, by_row, old_x, first, stop)

        runs, work = self._over_rows(walk, deadline)
        x = np.concatenate([run.x for run in runs])
        ends = np.concatenate([run.ends for run in runs])
        return packing_of(runs, by_row, cell_start), x, ends, work

    def _cooled(self, packing: Packing, columns: Columns, x: Array, price: Array) -> Feasible:
        alpha = columns.alpha.copy()
        row_price = self._of_rows(price)
        ascend(packing, row_price, alpha, x, [_SOFTNESS * part for part in _COOLING])
        # Rounding has crept into the levels, and the checker counts an overload once for every vertex.
        ascend(packing, row_price * _JUST_BELOW, alpha, x, [0])
        earned = row_price.sum() + alpha.sum(dtype=np.float64)
        return Feasible(float(earned / norm(price, dual_exponent(self.p))), columns.halves, alpha, price)

    def _over_rows(
        self, step: Callable[[Walker, int, int], Result], deadline: Deadline
    ) -> tuple[list[Result], int]:
        """Do a step for short runs of rows, in threads. Returns the results and their work."""
        rows = self.graph.rows
        # A run is long enough to pay for its walker, and short enough for the deadline to be heeded.
        length = int(np.clip(rows // 128, 128, 4096))

        def one_run(span: tuple[int, int]) -> tuple[Result, int]:
            if deadline.passed():
                raise Abandoned
            walker = new_walker(self._paths)
            return step(walker, *span), work_done(walker)

        done = in_threads(one_run, pairwise([*range(0, rows, length), rows]))
        return [result for result, _ in done], sum(work for _, work in done)

    def _halves_by_row(self, halves: Array) -> HalvesByRow:
        """A round's limits and the next round's seeking ask for the same."""
        if self._by_row is None or self._by_row[0] is not halves:
            self._by_row = None  # so that two are never held at once
            self._by_row = halves, halves_by_row(halves, self.graph.rows)
        return self._by_row[1]

    def _of_rows(self, price: Array) -> Array:
        return np.tile(price, self.graph.rows // self.graph.n)

    def _sizes(self, packing: Packing, x: Array) -> Array:
        """Of the labels of each vertex under x, own entries included."""
        total = np.concatenate(([0], np.cumsum(x, dtype=np.float64)))
        return (1 + np.diff(total[packing.row_start])).reshape(-1, self.graph.n).sum(axis=0)
