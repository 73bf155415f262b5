import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hublab.algorithms import InvalidCertificate, check_certificate, label, lower_bound
from hublab.algorithms.bounds.checks.trees import check_tree_duals
from hublab.algorithms.graphs.convert import as_graph
from hublab.algorithms.trees.peleg import centroid_depths
from hublab.algorithms.trees.peleg_duals import peleg_certificate
from support.graphs import trees
from support.optima import lp_optimum


@given(trees(20), trees(5), st.sampled_from((1, 2, math.inf)))
def test_counting_gives_what_the_written_out_duals_prove(first, second, p):
    graph = as_graph(nx.disjoint_union(first, second))
    written = peleg_certificate(graph, p)
    counted = check_tree_duals(graph, p, written.price, centroid_depths(graph))
    assert counted == pytest.approx(check_certificate(graph, written), rel=1e-9)


@given(trees(9), st.sampled_from((1, math.inf)), st.randoms(use_true_random=True))
def test_no_choice_of_centres_proves_more_than_the_lp(tree, p, random):
    depth = np.array(random.sample(range(len(tree)), len(tree)))
    assert check_tree_duals(as_graph(tree), p, np.ones(len(tree)), depth) <= lp_optimum(tree, p) + 1e-9


def test_a_centre_at_the_end_of_a_path_pays_for_its_overload():
    # The parts have 4, 3 and 2 vertices, and earn 3/2 − 1/2, 4/3 − 1/3 and 1.
    assert check_tree_duals(as_graph(nx.path_graph(4)), 1, np.ones(4), np.arange(4)) == pytest.approx(4 + 3)


@pytest.mark.parametrize(
    ("graph", "price", "depth", "message"),
    [
        (nx.path_graph(3), [1, 1, 1], [0, 1, 0], "two centres"),
        (nx.cycle_graph(4), [1, 1, 1, 1], [0, 1, 2, 3], "a cycle"),
        (nx.path_graph(3), [1, 2, 1], [1, 0, 1], "prices"),
        (nx.path_graph(3, nx.DiGraph), [1, 1, 1], [1, 0, 1], "not a forest"),
        (nx.Graph([(0, 1, {"weight": 0}), (1, 2, {"weight": 1})]), [1, 1, 1], [1, 0, 1], "not a forest"),
    ],
)
def test_what_the_rule_does_not_cover_is_rejected(graph, price, depth, message):
    with pytest.raises(InvalidCertificate, match=message):
        check_tree_duals(as_graph(graph), 1, np.array(price, float), np.array(depth))


def test_a_large_tree_gets_no_more_than_the_checker_allows(monkeypatch):
    tree = nx.path_graph(4094)
    tree.add_edge(1, 4094)  # a plain path would get its optimum at once
    honest = lower_bound(tree, time_limit=0)
    assert honest.method == "peleg_duals"
    monkeypatch.setattr("hublab.algorithms.trees.peleg_duals._MARGIN", 2)
    assert lower_bound(tree, time_limit=0).value == honest.value <= label(tree, "peleg").total_size
