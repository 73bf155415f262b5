"""For each hub, the shortest paths on which it is the most important vertex, with all their ties.

Every shortest path from u to v has a most important vertex h. Its first part lies in the DAG of paths to
h, and the rest in the DAG of paths from h. So the vertices between u and v are those met by climbing
from u and from v in the DAGs of each hub that gives their distance. Without ties the DAGs are trees, and
together no larger than the labels. With many ties they are several times that, and are not built.

A DAG's *nodes* lie in preorder with the heaviest child first, so that a climb mostly reads memory in order.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...graphs.graph import Adjacency, Graph
from ...graphs.shortest_paths import FAR
from ...labels.arrays import Labels
from ...runtime.heap import Heap, new_heap, pop, push
from ...runtime.jit import Array, grown, hot, inlined, kernel
from ...runtime.pacing import paced
from ...runtime.resources import in_threads, thread_count

# A node with one parent finds it `up` places before itself. Otherwise −up is a place in `forks`, which
# holds the number of parents and then how far before the node each one lies.
NODE = np.dtype([("vertex", np.int32), ("up", np.int32), ("distance", np.int64)])
ENTRY = np.dtype([("hub", np.int32), ("node", np.int32), ("distance", np.int64)])
_NONE = -1
# Every so many hubs are tried first. If they show far too many nodes, the others are not searched in vain.
_SAMPLE_STEP = 32
_SAMPLE_MARGIN = 1.2


class HubDags(NamedTuple):
    """Row r is in the DAGs that entries[start[r]:start[r + 1]] name."""

    start: Array
    entries: Array
    nodes: Array
    forks: Array


class _Piece(NamedTuple):
    """The DAGs of some hubs, one after the other."""

    hub_rows: Array
    sizes: Array
    nodes: Array
    forks: Array


class _Search(NamedTuple):
    """Scratch space. The DAG's vertices are numbered by *place*, in the order of their distance."""

    to_hub: Array  # by vertex, and FAR between searches, like the next
    tentative: Array
    came_from: Array  # by vertex: a place
    place: Array  # by vertex, or _NONE
    touched: Array
    vertex: Array  # by place, like the rest
    weight: Array
    heaviest: Array
    position: Array
    next_free: Array
    parents: Array
    heap: Heap


def labels_without_dags(labels: Labels) -> HubDags:
    """Plain labels in the same form, with no nodes to climb."""
    entries = np.zeros(len(labels.hub), ENTRY)
    entries["hub"] = labels.hub
    entries["distance"] = labels.distance
    return HubDags(labels.start, entries, np.zeros(0, NODE), np.zeros(0, np.int32))


def hub_dags(graph: Graph, labels: Labels, most_nodes: float) -> HubDags | None:
    """The DAGs, or None if they have more than `most_nodes` nodes. `labels` must be valid for all pairs."""
    holders = np.bincount(labels.hub, minlength=graph.n)
    order = np.argsort(-holders, kind="stable")
    rank = np.argsort(order)
    labels = labels._replace(distance=labels.distance.astype(np.int64, copy=False))
    most_nodes = min(most_nodes, 2**30)
    sample = order[_SAMPLE_STEP // 2 :: _SAMPLE_STEP]
    if _pieces(graph, labels, rank, sample, _SAMPLE_MARGIN * most_nodes / _SAMPLE_STEP) is None:
        return None
    pieces = _pieces(graph, labels, rank, order, most_nodes)
    return None if pieces is None else _joined(graph, pieces)


def _pieces(graph: Graph, labels: Labels, rank: Array, hubs: Array, most_nodes: float) -> list[_Piece] | None:
    """The DAGs of these hubs, or None as soon as they have too many nodes."""
    hub_rows = np.column_stack((hubs, hubs + graph.n)).ravel() if graph.directed else hubs
    searches = [_new_search(graph) for _ in range(thread_count())]
    pieces: list[_Piece] = []
    for first, stop in paced(len(hub_rows), graph.n + graph.m):

        def piece(thread: int, rows: Array = hub_rows[first:stop]) -> _Piece:
            own = rows[thread :: len(searches)].copy()
            return _dags_of(graph.forward, graph.backward, labels, rank, own, searches[thread])

        pieces += in_threads(piece, range(len(searches)))
        if sum(len(piece.nodes) for piece in pieces) > most_nodes:
            return None
    return pieces


def _new_search(graph: Graph) -> _Search:
    arrays: dict[str, Any] = {name: np.full(graph.n, _NONE, np.int32) for name in _Search._fields}
    arrays["to_hub"] = np.full(graph.n, FAR)
    arrays["tentative"] = np.full(graph.n, FAR)
    arrays["heap"] = new_heap(len(graph.forward.head) + 1)
    return _Search(**arrays)


@kernel
def _dags_of(
    forward: Adjacency, backward: Adjacency, labels: Labels, rank: Array, hub_rows: Array, search: _Search
) -> _Piece:
    n = len(rank)
    in_offset = len(labels.start) - 1 - n
    sizes = np.empty(len(hub_rows), np.int64)
    nodes = np.empty(n, NODE)
    forks = np.zeros(n + 1, np.int32)  # it opens with the empty list, for roots
    node_count = 0
    fork_count = 1
    for i, row in enumerate(hub_rows):
        away = forward if row < n else backward
        size = _search(away, labels, rank, row, in_offset if row < n else 0, search)
        _lay_out(search, size)
        arcs = _count_parents(away, search, size)
        nodes = grown(nodes, node_count + size)
        forks = grown(forks, fork_count + arcs + size)
        fork_count = _write_nodes(away, search, size, nodes[node_count:], forks, fork_count)
        for v in search.vertex[:size]:
            search.tentative[v] = FAR
            search.place[v] = _NONE
        sizes[i] = size
        node_count += size
    return _Piece(hub_rows, sizes, nodes[:node_count].copy(), forks[:fork_count].copy())


@hot
def _search(away: Adjacency, labels: Labels, rank: Array, row: int, far_side: int, search: _Search) -> int:
    """Dijkstra among less important vertices. It keeps those that it reaches at their true distance."""
    hub = row % len(rank)
    for i in range(labels.start[row], labels.start[row + 1]):
        search.to_hub[labels.hub[i]] = labels.distance[i]
    search.tentative[hub] = 0
    search.touched[0] = hub
    touched = 1
    size = 0
    waiting = push(search.heap, 0, 0, hub)
    while waiting:
        distance = search.heap.key[0]
        v = search.heap.item[0]
        waiting = pop(search.heap, waiting)
        if distance > search.tentative[v] or _is_nearer(labels, v + far_side, search.to_hub, distance):
            continue
        search.place[v] = size
        search.vertex[size] = v
        for arc in range(away.start[v], away.start[v + 1]):
            w = away.head[arc]
            through = distance + away.length[arc]
            if through < search.tentative[w] and rank[w] > rank[hub]:
                if search.tentative[w] == FAR:
                    search.touched[touched] = w
                    touched += 1
                search.tentative[w] = through
                search.came_from[w] = size
                waiting = push(search.heap, waiting, through, w)
        size += 1
    for v in search.touched[:touched]:
        if search.place[v] == _NONE:
            search.tentative[v] = FAR
    for i in range(labels.start[row], labels.start[row + 1]):
        search.to_hub[labels.hub[i]] = FAR
    return size


@inlined
def _is_nearer(labels: Labels, row: int, to_hub: Array, distance: int) -> bool:
    for i in range(np.uint64(labels.start[row]), np.uint64(labels.start[row + 1])):
        if to_hub[np.uint32(labels.hub[i])] + labels.distance[i] < distance:
            return True
    return False


@hot
def _lay_out(search: _Search, size: int) -> None:
    """Give each place its position in the preorder of the search's tree, heaviest child first."""
    for place in range(size):
        search.weight[place] = 1
        search.heaviest[place] = _NONE
    for place in range(size - 1, 0, -1):
        parent = search.came_from[search.vertex[place]]
        search.weight[parent] += search.weight[place]
        heaviest = search.heaviest[parent]
        if heaviest == _NONE or search.weight[place] > search.weight[heaviest]:
            search.heaviest[parent] = place
    search.position[0] = 0
    for place in range(size):
        if place > 0:
            parent = search.came_from[search.vertex[place]]
            if search.heaviest[parent] == place:
                search.position[place] = search.position[parent] + 1
            else:
                search.position[place] = search.next_free[parent]
                search.next_free[parent] += search.weight[place]
        heaviest = search.heaviest[place]
        search.next_free[place] = search.position[place] + 1
        if heaviest != _NONE:
            search.next_free[place] += search.weight[heaviest]


@hot
def _count_parents(away: Adjacency, search: _Search, size: int) -> int:
    """Count the arcs of shortest paths into each place. Returns their total."""
    total = 0
    for place in range(size):
        search.parents[place] = 0
    for v in search.vertex[:size]:
        for arc in range(away.start[v], away.start[v + 1]):
            w = away.head[arc]
            if search.tentative[v] + away.length[arc] == search.tentative[w]:
                search.parents[search.place[w]] += 1
                total += 1
    return total


@hot
def _write_nodes(away: Adjacency, search: _Search, size: int, nodes: Array, forks: Array, used: int) -> int:
    """Returns how much of `forks` is then in use. Over a cycle of length 0, even the root has parents."""
    for place in range(size):
        v = search.vertex[place]
        node = nodes[search.position[place]]
        node.vertex = v
        node.distance = search.tentative[v]
        node.up = 0
        if search.parents[place] > (1 if place > 0 else 0):
            node.up = -used
            forks[used] = 0
            used += 1 + search.parents[place]
    for place in range(size):
        v = search.vertex[place]
        for arc in range(away.start[v], away.start[v + 1]):
            w = away.head[arc]
            if search.tentative[v] + away.length[arc] == search.tentative[w]:
                position = search.position[search.place[w]]
                up = nodes[position].up
                if up == 0:
                    nodes[position].up = position - search.position[place]
                else:
                    forks[-up] += 1
                    forks[-up + forks[-up]] = position - search.position[place]
    return used


def _joined(graph: Graph, pieces: list[_Piece]) -> HubDags:
    """One array of nodes, and for each row the DAGs that it is in."""
    forks_before = 0
    for piece in pieces:
        up = piece.nodes["up"]
        up[up < 0] -= forks_before
        forks_before += len(piece.forks)
    hub_rows, sizes, nodes, forks = (np.concatenate(arrays) for arrays in zip(*pieces, strict=True))
    first_node = np.cumsum(sizes) - sizes
    # The threads took the hubs in turns. Any order that does not depend on their number will do.
    order = np.argsort(hub_rows, kind="stable")
    start = np.zeros(graph.rows + 1, np.int64)
    entries = np.empty(len(nodes), ENTRY)
    _deal_entries(hub_rows[order], first_node[order], sizes[order], nodes, graph.n, start, entries)
    return HubDags(start, entries, nodes, forks)


@kernel
def _deal_entries(
    hub_rows: Array, first_node: Array, sizes: Array, nodes: Array, n: int, start: Array, entries: Array
) -> None:
    in_offset = len(start) - 1 - n
    for i, hub_row in enumerate(hub_rows):
        far_side = in_offset if hub_row < n else 0
        for node in range(first_node[i], first_node[i] + sizes[i]):
            start[nodes[node].vertex + far_side + 1] += 1
    for row in range(len(start) - 1):
        start[row + 1] += start[row]
    free = start.copy()
    for i, hub_row in enumerate(hub_rows):
        far_side = in_offset if hub_row < n else 0
        for node in range(first_node[i], first_node[i] + sizes[i]):
            row = nodes[node].vertex + far_side
            entry = entries[free[row]]
            entry.hub = hub_row % n
            entry.node = node
            entry.distance = nodes[node].distance
            free[row] += 1
