"""The exact tree programs against exhaustive search and known optima."""

import csv
import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hublab.algorithms import Graph, TooLarge, label, lower_bound, using, verify
from hublab.algorithms.graphs.convert import as_graph
from hublab.algorithms.trees.depths import label_sizes, rooted
from hublab.algorithms.trees.frontier import relaxed_depths
from hublab.algorithms.trees.pareto import COST, MASK, join
from hublab.algorithms.trees.ranking import least_max_size
from hublab.algorithms.trees.weights import depth_weights
from support.graphs import assert_answers_like_networkx, trees
from support.shared import shared_file
from support.tree_optima import binary_tree, optimum, power_sum, size_profiles

NORMS = (1, 1.5, 2, 3, math.inf)
EXACT = ("tree_dp", "tree_quasipoly")


@pytest.mark.parametrize("n", range(2, 11))
def test_both_programs_match_exhaustive_search_on_every_tree(n):
    for tree in nx.nonisomorphic_trees(n):
        graph, profiles = as_graph(tree), size_profiles(tree)
        for p in NORMS:
            least = min(power_sum(sizes, p) for sizes in profiles)
            for algorithm in EXACT:
                labeling = label(graph, algorithm, p)
                verify(graph, labeling)
                assert power_sum(labeling.sizes(), p) == pytest.approx(least, rel=1e-13), (tree.edges, p)
                assert labeling.info["optimal"]


@given(trees(max_n=18), st.sampled_from((*NORMS, 7)))
def test_the_two_programs_agree_on_larger_trees(tree, p):
    first, second = (label(tree, algorithm, p) for algorithm in EXACT)
    assert first.cost(p) == pytest.approx(second.cost(p), rel=1e-13)
    assert_answers_like_networkx(tree, first)


@pytest.mark.parametrize("p", (1, 2, math.inf))
@pytest.mark.parametrize("seed", range(3))
def test_the_integer_program_finds_nothing_better(p, seed):
    tree = nx.random_labeled_tree(9, seed=seed)
    assert label(tree, "exact", p).cost(p) == pytest.approx(label(tree, "tree_dp", p).cost(p))


@pytest.mark.parametrize(
    ("height", "total"), list(enumerate((44, 111, 267, 621, 1417, 3178, 7044, 15456), start=3))
)
def test_optima_of_complete_binary_trees(height, total):
    assert label(binary_tree(height), "tree_dp").total_size == total


@pytest.mark.parametrize(
    "name",
    (
        "phylo_tree.edges",
        "Lines.csv",
        "GEBA.tree.newick with weight=none",
        "Jetz_et_al_2012_Aves.sample.tree.newick",
    ),
)
def test_optima_of_real_trees(name):
    from hublab.datasets import load

    with shared_file("reference", "optima.csv").open() as rows:
        known = next(row for row in csv.DictReader(rows) if row["graph"] == f"trees/{name}")
    file, _, weight = name.partition(" with weight=")
    graph = load(shared_file("data", "trees", file), weight=weight or None)
    labeling = label(graph, "tree_dp")
    assert (graph.n, labeling.total_size) == (int(known["n"]), int(known["optimum_p1"]))
    verify(graph, labeling, sources=20)


@pytest.mark.parametrize("algorithm", EXACT)
@given(trees(max_n=6), trees(max_n=6), st.sampled_from(NORMS))
def test_forests_are_optimal(algorithm, first, second, p):
    forest = nx.disjoint_union(first, second)
    labeling = label(forest, algorithm, p)
    assert power_sum(labeling.sizes(), p) == pytest.approx(optimum(forest, p))
    assert_answers_like_networkx(forest, labeling)


@pytest.mark.parametrize("algorithm", EXACT)
@given(trees(max_n=10), st.sampled_from((12, 20, 29, 40, 300, 5000)))
def test_large_norms_are_exact_or_say_how_close(algorithm, tree, p):
    labeling = label(tree, algorithm, p)
    found, least = power_sum(labeling.sizes(), p), optimum(tree, p)
    if labeling.info["optimal"]:
        assert found == least
    else:
        assert math.log1p((found - least) / least) / p <= labeling.info["relative_error"] < 1e-14


@pytest.mark.parametrize("algorithm", EXACT)
@pytest.mark.parametrize("p", (1e6, 1e308))
def test_huge_norms_minimise_the_largest_label(algorithm, p):
    assert label(binary_tree(3), algorithm, p).max_size == 4
    assert label(nx.empty_graph(3), algorithm, p).max_size == 1


@pytest.mark.parametrize("algorithm", EXACT)
@pytest.mark.parametrize("p", (1, 2, math.inf))
def test_a_zero_length_gives_valid_labels_and_no_claim(algorithm, p):
    path = nx.Graph([(0, 1, {"weight": 1}), (1, 2, {"weight": 0}), (2, 3, {"weight": 1})])
    labeling = label(path, algorithm, p)
    assert_answers_like_networkx(path, labeling)
    assert not labeling.info["optimal"]


def test_a_cap_that_is_too_low_shows_as_a_conflict_and_is_raised(monkeypatch):
    graph = as_graph(binary_tree(5))
    depth = relaxed_depths(rooted(graph), depth_weights(graph, 1), cap=4)
    assert depth.sum() < 267
    assert label_sizes(graph, depth) is None
    monkeypatch.setattr("hublab.algorithms.trees.frontier._SPARE_DEPTHS", -4)
    assert label(graph, "tree_dp").total_size == 267


@pytest.mark.parametrize("p", (1, 1.5, 2, 6))
def test_pruning_changes_no_optimum(p, monkeypatch):
    cases = [as_graph(nx.random_labeled_tree(150, seed=seed)) for seed in range(5)]
    pruned = [label(graph, "tree_dp", p).cost(p) for graph in cases]
    monkeypatch.setattr("hublab.algorithms.trees.frontier._pruned", lambda frontier, *_: frontier)
    assert pruned == pytest.approx([label(graph, "tree_dp", p).cost(p) for graph in cases], rel=1e-13)


@given(st.integers(0, 10**6))
def test_a_join_is_the_pareto_frontier_of_all_pairs(seed):
    random, sides = np.random.default_rng(seed), []
    for size in random.integers(1, 25, 2):
        sides.append(np.zeros((size, 4), np.int64))
        sides[-1][:, MASK] = np.sort(random.choice(128, size, replace=False))
        sides[-1][:, COST] = np.sort(random.choice(60, size, replace=False))[::-1]
    left, right = (side[:, :2].tolist() for side in sides)
    pairs = sorted((a | b | 2 ** (a & b).bit_length() - 1, x + y) for a, x in left for b, y in right)
    expected = []
    for mask, cost in pairs:
        if cost < (expected[-1][1] if expected else 101):
            expected.append([mask, cost])
    assert join(*sides, 7, 100)[:, :2].tolist() == expected


@pytest.mark.parametrize("p", (1, 1.5, 4))
def test_paths_need_no_frontiers_and_cost_what_those_give(p):
    for n in (*range(2, 70), 200):
        paths = as_graph(nx.disjoint_union(nx.path_graph(n), nx.path_graph(n // 3)))
        by_frontiers = label_sizes(paths, relaxed_depths(rooted(paths), depth_weights(paths, p), 12))
        assert power_sum(label(paths, "tree_dp", p).sizes(), p) == pytest.approx(power_sum(by_frontiers, p))


def test_the_bound_of_a_long_path_is_its_optimum_in_little_memory():
    n = 2**16 - 1
    with using(memory_mb=100):
        bound = lower_bound(Graph.from_edges(n, np.arange(n - 1), np.arange(1, n)))
    assert (bound.method, bound.value) == ("exact", 2**16 * 15 + 1)


def test_a_long_path_needs_no_recursion():
    n = 2**16 - 1
    path = Graph.from_edges(n, np.arange(n - 1), np.arange(1, n))
    assert label(path, "tree_dp", math.inf).max_size == least_max_size(path) == 16
    assert label(path.subgraph(np.arange(n) < 2047), "tree_dp").total_size == 2048 * 10 + 1


def test_the_memory_limit_is_kept():
    with using(memory_mb=0.1), pytest.raises(TooLarge, match="tree_dp needs"):
        label(nx.Graph([*nx.path_graph(500).edges, (1, 500)]), "tree_dp")
