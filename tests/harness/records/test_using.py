"""Sweeps take bounds and best known costs from the records, and say so."""

import math
from dataclasses import replace
from pathlib import Path

import networkx as nx
import pytest

from hublab import algorithms
from hublab.datasets import generate, load
from hublab.harness.records.best_known import BestKnown
from hublab.harness.records.news import news
from hublab.harness.records.table import records_in_use, without_records, write_table
from hublab.harness.results.folder import Results
from hublab.harness.sweep.bound_cache import cache_folder
from support.rows import results_of, row
from support.sweeps import rows, run

SWEEP = ("algorithm=pruned", "algorithm.order=contraction", "bound=lp")
PLANTED = 20.125  # a true bound for the 3 by 3 grid, and one that no solver would end on


def record(graph_hash=None, **changes):
    figures = {"cost": 25.0, "bound": PLANTED, "lp_bound": PLANTED, "lp_method": "lp", "lp_seconds": 100.0}
    figures |= {"lp_gap": 0.001, "lp_tolerance": 0.005, **changes}
    return BestKnown(graph="g", graph_hash=graph_hash or generate("grid", side=3).hash, n=9, p=1.0, **figures)


def last(out="out"):
    return rows(out).iloc[0]


def test_a_sweep_takes_the_record_computes_nothing_and_says_so(table, monkeypatch):
    write_table(table, [record()])
    monkeypatch.setattr(algorithms, "lower_bound", lambda *_, **__: 1 / 0)
    assert run(*SWEEP) == 0
    found = last()
    assert (found.lower_bound, found.bound_from_records, found.best_known) == (PLANTED, True, 25)
    assert (found.ratio, found.ratio_to_best) == pytest.approx((found.cost / PLANTED, found.cost / 25))
    assert found.cost > 25
    assert "from the records" in found.message and not list(cache_folder().glob("*.json"))


@pytest.mark.parametrize(
    "wish",
    [
        "reuse_bounds=false",
        "bound.tolerance=0.0001",
        "save.certificates=true",
        "dataset.directed=true",
        "p=2",
    ],
)
def test_a_sweep_that_wants_more_or_something_else_computes(table, wish):
    write_table(table, [record()])
    assert run(*SWEEP, wish) == 0
    assert last().lower_bound != PLANTED and not last().bound_from_records


def test_a_record_that_is_withdrawn_leaves_no_trace(table):
    write_table(table, [record()])
    run(*SWEEP)
    with without_records():
        assert not records_in_use()
        run(*SWEEP)
    assert last().lower_bound > PLANTED and not last().bound_from_records
    assert last().best_known == last().cost and records_in_use()
    run(*SWEEP, "out=other")  # the cache now has a stronger bound than the record
    assert last("other").lower_bound == last().lower_bound


def test_a_computed_bound_that_falls_short_gives_way_to_the_record(table, monkeypatch, capsys):
    write_table(table, [record(lp_gap=0.1, lp_cut_short=True)])
    weak = algorithms.Bound(15.0, 0.5, "lp", cut_short=True)
    monkeypatch.setattr(algorithms, "lower_bound", lambda *_, **__: Path("solved").touch() or weak)
    assert run(*SWEEP) == 0
    assert Path("solved").exists() and (last().lower_bound, last().bound_from_records) == (PLANTED, True)
    run(*SWEEP)
    assert "0 to do" in capsys.readouterr().err


def test_a_copy_of_the_graph_finds_the_record_and_an_edited_one_does_not(table):
    for name, graph in (("copy", nx.cycle_graph(9)), ("edited", nx.path_graph(9))):
        Path(name).mkdir()
        nx.write_edgelist(graph, f"{name}/g.txt", data=False)
    write_table(table, [record(load("copy/g.txt").hash, cost=None)])
    for name in ("copy", "edited"):
        run(*SWEEP, "dataset=file", f"dataset.path={name}/g.txt", f"out={name}/out")
    assert (last("copy/out").bound_from_records, last("edited/out").bound_from_records) == (True, False)


def test_a_proved_optimum_gives_the_true_ratio_and_leaves_the_ratio_to_the_lp(table):
    write_table(table, [record(optimal=True, bound=25.0)])
    run(*SWEEP)
    assert (last().lower_bound, last().best_is_optimal) == (PLANTED, True)
    run("algorithm=pruned", "bound=exact")
    assert (last().lower_bound, last().bound_method, last().bound_from_records) == (25, "exact", True)


@pytest.mark.parametrize(
    ("figures", "tolerance", "seconds", "chosen", "used"),
    [
        ({"lp_gap": 0.004, "lp_cut_short": True}, 0.005, 2520, False, True),
        ({"lp_gap": 0.02, "lp_cut_short": True}, 0.005, 2520, False, False),
        ({"lp_gap": 0.02, "lp_cut_short": True}, 0.005, 10, True, True),
        ({"lp_gap": 0.02}, 0.005, 2520, True, True),
        ({"lp_gap": 0.02}, 0.001, 2520, False, False),
        ({"lp_gap": math.inf, "lp_cut_short": True}, 0.005, 2520, False, True),  # a large road network
        ({"lp_gap": math.inf, "lp_cut_short": True}, 0.005, 2520, True, False),
        ({"lp_gap": math.inf, "lp_cut_short": True, "cost": 40}, 0.005, 2520, False, False),
        ({"lp_gap": math.inf, "lp_cut_short": True, "cost": 40, "lp_seconds": 280}, 0.005, 2520, False, True),
        ({"lp_gap": math.inf, "lp_cut_short": True, "cost": 60, "lp_seconds": 280}, 0.01, 2520, False, False),
        ({"lp_gap": math.inf, "lp_cut_short": True, "lp_method": "edges"}, 0.005, 2520, False, False),
        ({"lp_gap": math.inf, "cost": 20.126}, 0.0001, 2520, True, True),
        ({"lp_bound": None}, 0.005, 0, True, False),
    ],
)
def test_when_a_record_is_as_strong_as_what_was_asked_for(figures, tolerance, seconds, chosen, used):
    assert record("h", **figures).answers(tolerance, seconds, chosen) == used


def test_the_best_known_cost_comes_from_valid_rows_of_the_same_problem(tmp_path):
    results = results_of(
        row("a", "one", 100),
        row("a", "two", 90, optimal=True),
        row("a", "partial", 10, scope="partial"),
        row("a", "two-sided", 180, label_sides=2),
        row("a", "failed", status="timeout"),
        row("a", "other norm", 20, bound=10, p=2.0),
        row("b", "elsewhere", 85),
    )
    runs = results.runs_table().set_index("variant")
    best = {"one": 90, "two": 90, "two-sided": 180, "other norm": 20, "elsewhere": 85}
    assert runs.best_known.dropna().to_dict() == best
    assert set(runs.index[runs.best_is_optimal.fillna(False)]) == {"one", "two"}
    assert runs.ratio_to_best["one"] == 100 / 90
    runs.loc[["one"]].reset_index().to_csv("part.csv", index=False)
    (part,) = Results.load(Path("part.csv")).runs_table().itertuples()
    assert (part.best_known, part.best_is_optimal) == (90, True)


@pytest.mark.parametrize(
    ("changes", "figures", "told", "alarm"),
    [
        ({"cost": 25, "bound": 20}, {}, None, False),
        ({"cost": 24, "bound": 20}, {}, "greedy costs 24, and the record is 25", False),
        ({"cost": 24, "bound": 20, "verified": "sampled"}, {}, None, False),
        ({"cost": 30, "bound": 22}, {}, "the bound is 22", False),
        ({"cost": 25, "bound": 20, "optimal": True}, {}, "now proved optimal", False),
        ({"cost": 20, "bound": None}, {}, "below the recorded bound 20.125", True),
        ({"cost": 24, "bound": 20}, {"optimal": True, "bound": 25.0}, "below the recorded bound 25", True),
        ({"cost": 31, "bound": 30}, {}, "the recorded cost 25 is below the bound 30", True),
        ({"cost": 31, "bound": 20, "optimal": True}, {}, "the recorded cost 25 is below the bound 31", True),
        ({"cost": 31, "bound": 20}, {"lp_bound": 22.125}, "disagree", True),
    ],
)
def test_a_beaten_record_is_announced_and_a_contradicted_one_is_an_alarm(
    table, changes, figures, told, alarm
):
    write_table(table, [record("ha", **figures)])
    found = news(results_of(row("a", **changes)).runs_table())
    assert found.alarm == alarm
    assert told in found.lines[0] if told else not found.lines


def test_a_record_that_contradicts_itself_rates_nothing(table):
    write_table(table, [replace(record(), lp_bound=22.125)])  # as after one changed digit
    run(*SWEEP)
    assert not last().bound_from_records


def test_the_closing_summary_announces_a_beaten_record_and_fails_on_an_alarm(table, capsys):
    write_table(table, [record(cost=40.0)])
    assert run("algorithm=greedy") == 0
    assert "record beaten: g, p=1: greedy costs 25, and the record is 40" in capsys.readouterr().out
    write_table(table, [record(cost=40.0, bound=30.0, lp_bound=30.0)])
    assert run("algorithm=greedy") == 1
    assert "ALARM: g, p=1: the cost 25 is below the recorded bound 30" in capsys.readouterr().out
