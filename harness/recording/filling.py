"""Compute records for graphs of the catalogue.

Each figure is computed in a process of its own, and entered as soon as it is checked. A figure that
the table has is not computed again, so the same command resumes.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from hublab.algorithms import ALGORITHMS, Graph, HublabError, NotApplicable, label, lower_bound
from hublab.algorithms.runtime.resources import clock, thread_count, using
from hublab.algorithms.warm_up import warm_up, warm_up_bound
from hublab.datasets import catalogue, from_config

from ..records.best_known import BestKnown
from ..results.folder import norm_name
from ..running.isolation import Limits, isolated, stage
from .entering import Origin, enter_bound, enter_labels, records_so_far
from .from_folder import Verdict

LARGEST_LABEL_UP_TO = 2000  # vertices: the graphs that also get p = ∞, unless norms are named
_BOUND_SHARE = 0.5  # of the seconds; the labels get what the bound leaves
_EXACT_SHARE = 0.2  # the integer program proves an optimum soon or not at all
_OVERTIME_SECONDS = 60  # a step is killed after twice its time and this
# Orders that take seconds where `best` finds nothing in time: the first suits roads, the second the rest.
_QUICK_ORDERS = ("contraction", "degree")


@dataclass(frozen=True, kw_only=True)
class Budget:
    seconds: float  # for one graph and norm
    tolerance: float
    effort: float
    again: bool  # also compute the figures that the table has, unless they cannot improve


def fill(
    table: Path, entries: Sequence[catalogue.Entry], norms: Sequence[float], budget: Budget
) -> Iterator[Verdict]:
    """The smallest graphs come first."""
    seen = set()
    for entry in sorted(entries, key=lambda entry: entry.n):
        try:
            graph = from_config({"catalogue": entry.name})
        except HublabError as error:
            yield Verdict("skipped", f"{entry.name}: {error}")
            continue
        if graph.hash in seen:  # the catalogue has some graphs in several formats
            continue
        seen.add(graph.hash)
        for p in norms or ([1.0, float("inf")] if graph.n <= LARGEST_LABEL_UP_TO else [1.0]):
            yield from _Filling(table, graph, p, budget).steps()


@dataclass(frozen=True)
class _Filling:
    table: Path
    graph: Graph
    p: float
    budget: Budget

    @property
    def record(self) -> BestKnown:
        empty = BestKnown(graph=self.graph.name, graph_hash=self.graph.hash, n=self.graph.n, p=self.p)
        return records_so_far(self.table).get((self.graph.hash, self.p), empty)

    def steps(self) -> Iterator[Verdict]:
        seconds, again, started = self.budget.seconds, self.budget.again, time.monotonic()
        if self.record.lp_bound is None or (again and self.record.lp_gap > self.budget.tolerance):
            warm_up_bound(self.graph, self.p, "lp")
            yield self._step("the bound", self._bound, _BOUND_SHARE * seconds)
        if self.record.optimal or (self.record.cost is not None and not again):
            return

        left = max(seconds - (time.monotonic() - started), (1 - _BOUND_SHARE) * seconds)
        for_exact = _EXACT_SHARE * seconds if self._exact_applies() else 0
        yield self._labels("best", left - for_exact, effort=self.budget.effort)  # on a forest, tree_dp
        if for_exact and not self.record.optimal:
            yield self._labels("exact", for_exact)
        for order in _QUICK_ORDERS:
            if self.record.cost is None:
                yield self._labels("pruned", left, order=order)

    def _exact_applies(self) -> bool:
        with suppress(NotApplicable):
            ALGORITHMS["exact"].check(self.graph, self.p)
            return True
        return False

    def _step(self, name: str, work: Callable[[float], bool], seconds: float) -> Verdict:
        seconds = float(f"{seconds:.3g}")  # as the recorded command will give it
        outcome = isolated(partial(work, seconds), Limits(2 * seconds + _OVERTIME_SECONDS))
        subject, record = f"{self.graph.name}, p={norm_name(self.p)}, {name}", self.record
        if outcome.status != "ok":
            word = "refused" if outcome.status in ("invalid", "error") else "skipped"
            return Verdict(word, f"{subject}: {outcome.message}")
        known = {"cost": record.cost, "bound": record.bound}
        figures = ", ".join(f"{key} {value:.10g}" for key, value in known.items() if value is not None)
        word = "entered" if outcome.value else "no better"
        return Verdict(word, f"{subject}: {figures}, after {outcome.seconds:.0f} s")

    def _bound(self, seconds: float) -> bool:
        tolerance, started = self.budget.tolerance, clock()
        bound = lower_bound(self.graph, self.p, tolerance, seconds, certificate=False)
        words = (
            f"algorithm=pruned reuse_bounds=false bound.tolerance={tolerance:g} bound.time_limit={seconds:g}"
        )
        origin = Origin(self._command(words), clock() - started)
        return enter_bound(self.table, self.graph, self.p, bound, tolerance, origin)

    def _labels(self, algorithm: str, seconds: float, **options: Any) -> Verdict:
        defaults = ALGORITHMS[algorithm].options({})
        chosen = [f"{key}={value}" for key, value in options.items() if value != defaults[key]]
        method = f"{algorithm}({', '.join(chosen)})" if chosen else algorithm

        def work(seconds: float) -> bool:
            started = clock()
            with using(seconds=seconds):
                labeling = label(self.graph, algorithm, self.p, **options)
            words = [f"algorithm={algorithm}", *(f"algorithm.{option}" for option in chosen)]
            words += ["bound=none", f"limits.seconds={seconds:g}"]
            origin = Origin(self._command(" ".join(words)), clock() - started)
            stage("checking the labels", float("inf"))
            return enter_labels(self.table, self.graph, self.p, labeling, method, origin)

        warm_up(self.graph, algorithm, self.p, "none", options)
        return self._step(method, work, seconds)

    def _command(self, words: str) -> str:
        return f"hublab run dataset={self.graph.name} p={norm_name(self.p)} {words} threads={thread_count()}"
