"""The bound from split pairs, against optima from scipy and CP-SAT, and its parts against networkx."""

import math
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hublab.algorithms import CutCertificate, check_certificate, label, lower_bound, using
from hublab.algorithms.bounds.computation import Computation
from hublab.algorithms.bounds.split import ascent, hub_dags, rounds
from hublab.algorithms.bounds.split.bound import bound_by_split_pairs
from hublab.algorithms.graphs.convert import as_graph
from hublab.algorithms.runtime import resources
from hublab.algorithms.runtime.resources import Deadline
from hublab.datasets import generate
from support.cuts import cut_optimum, value_by_definition
from support.graphs import graphs
from support.optima import lp_optimum

WAYS = ("climbing", "walking back", "searching")
ways = st.sampled_from(WAYS)


def by_split_pairs(graph, p, way, tolerance=0.005):
    graph = as_graph(graph)
    labeling = None if way == "searching" else label(graph, "pruned")
    with mock.patch.object(rounds, "_MOST_DAG_GROWTH", math.inf if way == "climbing" else 0):
        return bound_by_split_pairs(graph, p, tolerance, labeling, Computation(graph, p, Deadline()))


@settings(max_examples=90)
@given(graphs(10, directed=None), ways)
def test_it_comes_near_the_best_that_cuts_can_prove(graph, way):
    """With direction, ties, zero lengths and several components."""
    found, optimum = by_split_pairs(graph, 1, way), cut_optimum(graph)
    assert 0.95 * optimum <= found.value <= optimum * (1 + 1e-9)
    assert optimum <= lp_optimum(graph, 1) * (1 + 1e-9)
    assert value_by_definition(graph, found.certificate) == pytest.approx(found.value, rel=1e-9)


@settings(max_examples=45)
@given(graphs(12, directed=None), ways)
def test_the_solver_leaves_no_overload_for_the_checker_to_take_off(graph, way):
    """So its regions miss no vertex, and its limits no load."""
    certificate = by_split_pairs(graph, 1, way).certificate
    claimed = as_graph(graph).rows + certificate.alpha.sum(dtype=float)
    assert certificate.value == pytest.approx(claimed, rel=1e-6)


@settings(max_examples=25)
@given(graphs(9, directed=None), ways)
def test_it_stays_below_the_lp_for_the_largest_label(graph, way):
    found, optimum = by_split_pairs(graph, math.inf, way), lp_optimum(graph, math.inf)
    assert found.value <= optimum * (1 + 1e-9)
    assert found.value >= 0.8 * optimum or as_graph(graph).has_zero_lengths  # no cut fits a distance of 0
    assert value_by_definition(graph, found.certificate) == pytest.approx(found.value, rel=1e-9)


@settings(max_examples=12)
@given(graphs(6, directed=None), st.sampled_from((1, 2, math.inf)), ways)
def test_it_never_passes_the_exact_optimum(graph, p, way):
    assert by_split_pairs(graph, p, way).value <= label(graph, "exact", p, head_start=False).cost(p)


@pytest.mark.parametrize("p", [1, 1.001, 2, math.inf])
def test_with_unique_paths_it_comes_near_the_whole_lp(p):
    graph = generate("road_like", n=200, directed=p == 2)
    whole, split = lower_bound(graph, p), lower_bound(graph, p, method="lp_split")
    assert isinstance(split.certificate, CutCertificate)
    assert 0.96 * whole.value < split.value <= whole.value * (1 + whole.gap)
    assert check_certificate(graph, split.certificate) == pytest.approx(split.value, rel=1e-12)


def test_climbing_and_walking_back_give_the_same_regions_where_ties_abound():
    graph = nx.grid_2d_graph(9, 9)
    values = [by_split_pairs(graph, 1, way).value for way in WAYS]
    assert max(values) < 1.02 * min(values)


def test_where_ties_abound_searches_give_a_first_bound_for_far_less_work(monkeypatch):
    graph = generate("grid", side=40)
    labels = label(graph, "pruned", order="contraction").labels
    monkeypatch.setattr(rounds, "_MOST_DAG_GROWTH", 0)

    def first_round():
        return rounds.Solver(graph, 1, labels).advance(rounds.first_state(graph), Deadline())

    searched, found = first_round()
    monkeypatch.setattr(rounds, "_BALL_OVER_HUBS_SQUARED", 0)
    walked, _ = first_round()
    assert searched.work < walked.work / 2
    assert found.estimate > 2 * (graph.n + graph.m)


def test_a_sample_of_hubs_refuses_only_dags_that_are_too_large():
    graph = generate("grid", side=40)
    labels = label(graph, "pruned", order="contraction").labels
    nodes = len(hub_dags.hub_dags(graph, labels, math.inf).nodes)
    assert hub_dags.hub_dags(graph, labels, nodes) is not None
    assert hub_dags.hub_dags(graph, labels, nodes - 1) is None
    with mock.patch.object(hub_dags, "_dags_of", wraps=hub_dags._dags_of) as search:
        assert hub_dags.hub_dags(graph, labels, nodes / 2) is None
    assert sum(len(call.args[4]) for call in search.call_args_list) < graph.n / 20


@pytest.mark.parametrize("directed", [False, True])
def test_a_search_that_ends_early_gives_no_target_a_wrong_distance(monkeypatch, directed):
    """Lengths of very different sizes leave poor guesses at the rim of a small ball."""
    monkeypatch.setattr(rounds, "_FIRST_BALL", 2)
    graph = nx.gnm_random_graph(60, 240, seed=0, directed=directed)
    nx.set_edge_attributes(graph, {(u, v): 4 ** ((u * v + u) % 6) for u, v in graph.edges}, "weight")
    searched, climbed = by_split_pairs(graph, 1, "searching"), by_split_pairs(graph, 1, "climbing")
    assert searched.value == pytest.approx(climbed.value, rel=0.02)


@pytest.mark.parametrize("p", [1, math.inf])
def test_threads_do_not_change_the_columns(monkeypatch, p):
    monkeypatch.setattr(ascent, "_THREADS_PAY_FROM", 1000)
    graph, found = generate("road_like", n=700, directed=True), []
    for threads in (1, 3):
        with using(threads=threads):
            found.append(lower_bound(graph, p, tolerance=0.5, method="lp_split"))
    assert found[0].value == found[1].value
    assert all(map(np.array_equal, found[0].certificate.cuts, found[1].certificate.cuts))


def stopped_at_question(monkeypatch, graph, number, **options):
    """The deadline passes when it is asked for the given time, wherever that is."""
    asked, passed = iter(range(number)), resources.Deadline.passed

    def counting(deadline):
        if deadline.remaining() is not None and deadline.remaining() < 1e5 + 1 and next(asked, None) is None:
            deadline.expire()
        return passed(deadline)

    with monkeypatch.context() as patch, using(threads=1):
        patch.setattr(resources.Deadline, "passed", counting)
        return lower_bound(graph, time_limit=1e5, tolerance=0.05, method="lp_split", **options)


def test_every_step_can_stop_and_a_later_stop_never_proves_less(monkeypatch):
    graph = generate("road_like", n=260)
    bounds = [stopped_at_question(monkeypatch, graph, number) for number in [*range(0, 40, 3), 60, 90]]
    values = [bound.value for bound in bounds]
    assert values == sorted(values)
    assert (bounds[0].method, bounds[-1].method) == ("edges", "lp_split")
    for bound in bounds:
        assert bound.cut_short
        assert check_certificate(graph, bound.certificate) >= bound.value * (1 - 1e-12)


def test_a_bound_that_goes_on_from_a_checkpoint_ends_where_an_unbroken_one_does(monkeypatch, tmp_path):
    graph, file = generate("road_like", n=260), tmp_path / "bound.npz"
    early = stopped_at_question(monkeypatch, graph, 70, checkpoint=file)
    resumed = lower_bound(graph, tolerance=0.05, method="lp_split", checkpoint=file)
    whole = lower_bound(graph, tolerance=0.05, method="lp_split")
    assert early.value < resumed.value == whole.value
    assert len(resumed.history) <= len(whole.history) + 2
