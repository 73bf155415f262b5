"""The optimum on trees in polynomial time."""

from __future__ import annotations

import math

import numpy as np
from tqdm import tqdm

from ..graphs.graph import Graph
from ..labels.labeling import Labeling
from ..runtime.errors import NotApplicable
from ..runtime.jit import Array
from ..runtime.pacing import stop_if_abandoned
from ..runtime.resources import hide_progress, require_memory
from .depths import Rooted, label_sizes, labeling_from_depths, rooted
from .pareto import COST, FIRST, MASK, join, place
from .peleg import centroid_depths
from .ranking import ranking_depths
from .weights import DEEPEST, Weights, depth_weights

_SPARE_DEPTHS = 4  # above Peleg's, in the first try
_NOTHING_BELOW = np.zeros((1, 4), np.int64)


def tree_dp(graph: Graph, p: float, seed: int) -> Labeling:
    """An optimal labeling of a forest, for any norm.

    Some optimum is hierarchical (Angelidakis, Makarychev and Oparin, "Algorithmic and Hardness
    Results for the Hub Labeling Problem", Theorem 10), so it is a choice of depths. For p = ∞ that
    is vertex ranking, in linear time. Otherwise each subtree keeps the Pareto frontier of its cost
    and the depths it blocks, which has polynomial size for whole p. Angelidakis's thesis, "Shortest
    path queries, graph partitioning and covering problems in worst and beyond worst case settings",
    credits Gawrychowski et al. with seeing that this is a problem of searching in trees. For p = ∞ the
    algorithm of Onak and Parys then solves it. For finite p the thesis adapts that of Jacobs, Cicalese,
    Laber and Molinaro, "On the Complexity of Searching in Trees: Average-Case Minimization".

    Depths have a cap at which vertices never conflict. That is a relaxation, so an optimum of it
    that is a valid labeling is optimal, and the cap is raised until there is one.

    Paths have the largest frontiers, and need none. At most 2^(k − 1) of a path's vertices can have k
    hubs, and centroids reach that number for every k but the last.

    Costs are exact for whole p while their sum fits 60 bits. Otherwise they are rounded to that
    width, and `info["relative_error"]` bounds the effect on the norm; where a hub could be lost in
    the rounding, `optimal` is not claimed. Nor is it with an edge of length 0.
    """
    if p == math.inf:
        return labeling_from_depths(graph, ranking_depths(graph)).noting(optimal=not graph.has_zero_lengths)
    weights, centroids = depth_weights(graph, p), centroid_depths(graph)
    forest = rooted(graph, np.flatnonzero(centroids == 1))
    only_paths = np.diff(graph.forward.start).max() <= 2
    for cap in range(int(centroids.max()) + _SPARE_DEPTHS, DEEPEST):
        depth = centroids if only_paths else relaxed_depths(forest, weights, cap)
        if (sizes := label_sizes(graph, depth)) is not None:
            return labeling_from_depths(graph, depth).noting(depth_cap=cap, **weights.claim(graph, sizes))
    raise NotApplicable(f"tree_dp found no optimum with fewer than {DEEPEST} hubs a vertex")


def relaxed_depths(forest: Rooted, weights: Weights, cap: int) -> Array:
    """The cheapest depths from 1 to `cap` that are valid but for conflicts at `cap` itself."""
    # Small subtrees first, so that a large frontier takes part in few joins.
    upward = np.argsort(forest.size, kind="stable").tolist()
    parent, n = forest.parent.tolist(), len(upward)
    slack = _cost_of_one_more_hub(weights, n)
    below: dict[int, Array] = {}
    placed: dict[int, Array] = {}
    merged: dict[int, Array] = {}
    kept = 0
    for v in tqdm(upward, "tree_dp", leave=False, delay=2, unit="vertex", disable=hide_progress()):
        stop_if_abandoned()
        frontier = place(below.pop(v, _NOTHING_BELOW), weights.of_depth, cap, weights.upper_bound)
        frontier = _pruned(frontier, cap, slack)
        placed[v] = frontier[:, FIRST:].astype(np.int32)
        if parent[v] in below:
            frontier = join(below[parent[v]], frontier, cap, weights.upper_bound)
            merged[v] = frontier[:, FIRST:].astype(np.int32)
            kept += merged[v].nbytes
        if parent[v] >= 0:
            below[parent[v]] = frontier
        kept += placed[v].nbytes
        require_memory(kept, "tree_dp")

    depth, row_below = np.empty(n, np.int64), [0] * n
    for v in reversed(upward):
        if v in merged:
            row_below[parent[v]], row = merged[v][row_below[parent[v]]]
        else:
            row = row_below[parent[v]] if parent[v] >= 0 else -1
        row_below[v], depth[v] = placed[v][row]
    return depth


def _cost_of_one_more_hub(weights: Weights, n: int) -> int:
    """At most what it costs to add a hub to every label of a labeling within the upper bound."""
    # By Minkowski's inequality. The margins cover floating point and rounded weights.
    ratio = (n * (int(weights.of_depth[1]) + 1 - weights.exact) / weights.upper_bound) ** (1 / weights.p)
    growth = math.expm1(min(weights.p * math.log1p(ratio), 1))
    margin = 0 if weights.exact else 4 * n
    return math.ceil(weights.upper_bound * growth * (1 + 1e-9)) + margin


def _pruned(frontier: Array, cap: int, slack: int) -> Array:
    """Drop the rows that no optimum uses.

    Any labeling can put the subtree's parent at depth 1 instead, for at most `slack`. The subtree
    may then take its cheapest row that leaves depth 1 free.
    """
    leaving_top_free = int(np.searchsorted(frontier[:, MASK], 1 << (cap - 1)))
    if leaving_top_free == 0:
        return frontier
    most = frontier[leaving_top_free - 1, COST] + slack
    return frontier[np.count_nonzero(frontier[:, COST] > most) :]
