import pandas as pd
import pytest

from hublab.algorithms import InputError
from hublab.harness.benchmarks import bounds
from hublab.harness.commands.reproduce import run_study
from hublab.harness.studies.findings import Findings
from hublab.harness.studies.records import load_record

CASES = [
    {"graph": "karate", "beside_released": True, "at_least": {"per_label": 5}},
    {"graph": "davis", "time_limit": 0},
]


def test_a_bound_below_its_target_or_the_released_one_fails(tmp_path, monkeypatch):
    monkeypatch.setattr(bounds, "python_beside", lambda released: "python")
    monkeypatch.setattr(bounds, "probed", lambda *task, **given: {"bound": 1000, "seconds": 1e6})
    findings = Findings(tmp_path)
    bounds.bound_scale(findings, cases=CASES, released="hublab")
    failed = [check.quantity for check in findings.checks if not check.passed]
    assert failed == ["bound over the released version's", "per_label"]
    assert pd.read_csv(tmp_path / "bounds.csv").cut_short.tolist() == [False, True]


def test_cases_are_chosen_by_their_graphs(tmp_path):
    bounds.bound_scale(Findings(tmp_path), cases=CASES, only=["davis"])
    assert pd.read_csv(tmp_path / "bounds.csv").n.tolist() == [32]
    with pytest.raises(InputError, match="no case 'enron'"):
        bounds.bound_scale(Findings(tmp_path), cases=CASES, only=["enron"])


def test_a_case_of_an_earlier_folder_is_judged_again_but_not_run(tmp_path, monkeypatch):
    first, second = tmp_path / "first", tmp_path / "second"
    assert run_study("bound_scale", {"cases": CASES[1:]}, first) == 0
    ran = []
    measure = bounds._measured_case
    monkeypatch.setattr(bounds, "_measured_case", lambda *given: ran.append(given[1]) or measure(*given))
    cases = [{**CASES[1], "at_least": {"per_label": 5}}, {**CASES[1], "tolerance": 0.1}, {"graph": "davis"}]
    assert run_study("bound_scale", {"cases": cases, "earlier": [str(first)]}, second) == 1
    assert [(setting.tolerance, setting.time_limit) for setting in ran] == [(0.1, 0), (0.005, None)]
    before, after = (pd.read_csv(folder / "bounds.csv") for folder in (first, second))
    assert after.seconds[0] == pytest.approx(before.seconds[0], rel=1e-12)
    assert load_record(second).options["earlier"] == ["first"]
    with pytest.raises(InputError, match="would replace"):
        run_study("bound_scale", {"cases": cases, "earlier": [str(first)]}, first)
    assert load_record(first).checks


def test_an_earlier_folder_of_another_study_is_refused(tmp_path):
    run_study("peleg_caterpillar", {}, tmp_path)
    with pytest.raises(InputError, match="no results of bound_scale"):
        bounds.bound_scale(Findings(tmp_path), cases=CASES, earlier=[str(tmp_path)])
