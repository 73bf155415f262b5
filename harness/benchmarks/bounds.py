"""The LP solver beside OR-Tools, and on graphs that OR-Tools cannot take."""

from __future__ import annotations

import math
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from hublab.algorithms import (
    Bound,
    Graph,
    InputError,
    check_certificate,
    load_certificate,
    lower_bound,
    using,
)
from hublab.algorithms.graphs.shortest_paths import distance_table
from hublab.algorithms.labels.norms import parse_norm
from hublab.algorithms.runtime.options import Count, Positive
from hublab.algorithms.runtime.resources import Deadline
from hublab.algorithms.warm_up import warm_up_bound
from hublab.datasets import generate, load

from ..recording.entering import Origin, enter_bound
from ..records.table import SHIPPED
from ..running.fingerprints import provenance
from ..studies.findings import Findings
from ..studies.records import load_record, load_table
from .measuring import TARGET, chosen_cases, measured, measured_labels, timed
from .released import probed, python_beside

Case = Mapping[str, Any]
_TOLERANCE = 0.005
_TIME_NOISE = 1.1
_GROWTH = (("seconds", "<=", 20), ("peak_mb", "<=", 15))
_LEAST_SHARE_OF_BEST = 0.9


def bound_speed(
    findings: Findings, *, graphs: Sequence[str], tolerance: Positive, times_faster: Positive
) -> None:
    """PDLP gets the written-out LP and the same relative tolerance. Writing it out is not counted."""
    rows = []
    for name in findings.progress(graphs):
        graph = load(name)
        ours, theirs = _measured_bound(graph, 1, tolerance, threads=1), _measured_pdlp(graph, tolerance)
        ratio = theirs["seconds"] / ours["seconds"]
        check = findings.checker(TARGET, name)
        check("gap", ours["gap"], "<=", tolerance)
        check("times faster than PDLP", ratio, ">=", times_faster)
        rows.append(
            {"graph": name, "n": graph.n}
            | {key: ours[key] for key in ("bound", "gap", "seconds")}
            | {f"pdlp_{key}": theirs[key] for key in ("bound", "gap", "seconds")}
            | {"times_faster": ratio}
        )
    findings.table("pdlp", rows, "One thread each. PDLP's bound and gap are those of its repaired solution.")


def _measured_pdlp(graph: Graph, tolerance: float) -> dict[str, Any]:
    from hublab.algorithms.bounds.lp.reference import proven_solution, solved, written_out

    table = distance_table(graph)
    program = written_out(table, 1)
    criteria = f"eps_optimal_relative: {tolerance} eps_optimal_absolute: 0"
    parameters = f"num_threads: 1 termination_criteria {{ simple_optimality_criteria {{ {criteria} }} }}"

    def summary(values: tuple[Any, Any]) -> dict[str, Any]:
        solution = proven_solution(table, program, 1, *values)
        return {"bound": solution.duals.value, "gap": solution.gap}

    return measured(lambda: solved(program, "pdlp", parameters, Deadline()), summary)


def bound_scale(
    findings: Findings,
    *,
    cases: Sequence[Case],
    only: Sequence[str] | None = None,
    released: str | None = None,
    memory_mb: Positive = 8192,
    time_limits: Sequence[float | None] | None = None,
    record: bool = False,
    earlier: Sequence[str] = (),
) -> None:
    """A case has a graph, and may give p, a tolerance, a `time_limit`, and limits by column.

    `beside_best` is an effort at which `best` runs too. With `beside_released`, so does the bound of the
    installation whose `hublab` program is `released`. With `verify`, the certificate is saved, read back
    and checked from the graph alone. `only` chooses cases by their graphs, and `time_limits` by their
    limit. `record` enters each bound into the package's table of records.

    The cases take hours, so they can be run in parts. A case that one of the `earlier` result folders
    holds is judged by its row there, which keeps its own commit.
    """
    rows: list[dict[str, Any]] = []
    theirs = python_beside(released)
    measured_before = _earlier_rows(earlier)
    chosen = chosen_cases({str(case.get("graph")): None for case in cases}, only)
    wanted = [case for case in cases if str(case.get("graph")) in chosen]
    wanted = [case for case in wanted if time_limits is None or case.get("time_limit") in time_limits]
    for case in findings.progress(wanted, lambda case: str(case.get("graph"))):
        graph = load(case.get("graph", ""))
        setting = _Setting.of(case)
        row = measured_before.get(setting)
        if row is None:
            with using(memory_mb=memory_mb):
                row = _measured_case(graph, setting, case, theirs)
        if record:
            _enter(graph, setting, row, findings.folder.name)
        _judge(findings, case, row, rows, memory_mb)
        rows.append(row)
        caption = "On every core, check included. `over_trivial` divides by the number of labels plus edges."
        findings.table("bounds", rows, caption)


bound_kinds = bound_scale  # the same measurements, on other cases


class _Setting(NamedTuple):
    """What decides a case's measurement. The rest of a case only judges it."""

    graph: str
    p: float
    tolerance: float
    time_limit: float | None
    verify: bool

    @classmethod
    def of(cls, case: Case) -> _Setting:
        p = parse_norm(case.get("p", 1))
        tolerance = case.get("tolerance", _TOLERANCE)
        return cls(str(case.get("graph")), p, tolerance, case.get("time_limit"), bool(case.get("verify")))


def _earlier_rows(folders: Sequence[str]) -> dict[_Setting, dict[str, Any]]:
    """Where two folders hold the same case, the later one counts."""
    found = {}
    for folder in map(Path, folders):
        study = load_record(folder)
        if "bounds" not in study.tables or "cases" not in study.options:
            raise InputError(f"{folder}: it holds no results of bound_scale or bound_kinds")
        settings = [_Setting.of(case) for case in study.options["cases"]]
        for _, cells in load_table(folder, "bounds").iterrows():
            row = {**cells.dropna(), "commit": cells.get("commit", study.provenance["commit"])}
            row.setdefault("time_limit", None)
            for setting in settings:
                if (setting.graph, setting.p, setting.time_limit) == (
                    row["graph"],
                    row["p"],
                    row["time_limit"],
                ):
                    found[setting] = row
    return found


def _measured_case(graph: Graph, setting: _Setting, case: Case, theirs: Any) -> dict[str, Any]:
    name, p, tolerance, limit, verify = setting
    row: dict[str, Any] = {"graph": name, "n": graph.n, "p": p, "time_limit": limit}
    row["commit"] = provenance()["commit"]
    row |= _measured_bound(graph, p, tolerance, time_limit=limit, verify=verify)
    row["over_trivial"] = row["bound"] / (graph.rows + graph.m) if p == 1 else math.nan
    row["per_label"] = row["bound"] / graph.rows if p == 1 else math.nan
    if case.get("beside_best"):
        row["best_per_label"] = measured_labels(graph, "best", p, effort=case["beside_best"])["avg_size"]
    if case.get("beside_released") and theirs is not None:
        before = probed(theirs, "bound", graph=name, p=p, tolerance=tolerance)
        row |= {f"released_{key}": value for key, value in before.items()}
    return row


def _enter(graph: Graph, setting: _Setting, row: Mapping[str, Any], study: str) -> None:
    bound = Bound(row["bound"], row["gap"], row["method"], row["cut_short"])
    origin = Origin(f"hublab reproduce {study} only=[{setting.graph}]", row["seconds"], row["commit"])
    enter_bound(SHIPPED, graph, setting.p, bound, setting.tolerance, origin)


def _judge(
    findings: Findings,
    case: Case,
    row: Mapping[str, Any],
    before: Sequence[Mapping[str, Any]],
    memory_mb: float,
) -> None:
    limit = row["time_limit"]
    check = findings.checker(
        TARGET, f"{row['graph']}, p = {row['p']:g}" + (f", {limit:g} s" if limit else "")
    )
    check("peak_mb", row["peak_mb"], "<=", memory_mb)
    if limit is not None:
        check("seconds, against a tenth more than the limit plus 10", row["seconds"], "<=", 1.1 * limit + 10)
        for other in before:
            is_shorter = (other["time_limit"] or limit) < limit
            if is_shorter and (other["graph"], other["p"]) == (row["graph"], row["p"]):
                check(f"bound, against that of {other['time_limit']:g} s", row["bound"], ">=", other["bound"])
    if "released_bound" in row:
        check("bound over the released version's", row["bound"] / row["released_bound"], ">=", 1 - 1e-4)
        check("time over the released version's", row["seconds"] / row["released_seconds"], "<=", _TIME_NOISE)
    for column, figure in case.get("at_most", {}).items():
        check(column, _cell(row, column), "<=", figure)
    for column, figure in case.get("at_least", {}).items():
        check(column, _cell(row, column), ">=", figure)


def _cell(row: Mapping[str, Any], column: str) -> float:
    if column not in row:
        raise InputError(f"there is no column {column!r} (columns: {', '.join(row)})")
    return row[column]


def bound_growth(findings: Findings, *, family: str, n: Count, effort: Positive) -> None:
    """The bound on a generated graph of n vertices and on one of ten times as many, beside `best`."""
    rows = []
    for size in findings.progress((n, 10 * n)):
        graph = generate(family, n=size)
        row = _measured_bound(graph, 1, _TOLERANCE)
        best = measured_labels(graph, "best", effort=effort)["cost"]
        rows.append({"n": graph.n, **row, "best": best, "share_of_best": row["bound"] / best})
    findings.table("growth", rows, f"`{family}` on every core, beside `best` at effort {effort:g}.")
    check = findings.checker(TARGET, f"{family}, ten times the vertices")
    for column, relation, factor in _GROWTH:
        check(f"factor of {column}", rows[1][column] / rows[0][column], relation, factor)  # type: ignore[arg-type]
    check("least share of `best`", min(row["share_of_best"] for row in rows), ">=", _LEAST_SHARE_OF_BEST)


def _verified_from_file(graph: Graph, bound: Bound) -> dict[str, Any]:
    """What `hublab verify` does with the saved certificate."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "certificate.npz"
        bound.certificate.save(file)
        value, seconds, _ = timed(lambda: check_certificate(graph, load_certificate(file)))
        return {
            "verified_bound": value,
            "verify_seconds": seconds,
            "certificate_mb": file.stat().st_size / 2**20,
        }


def _measured_bound(
    graph: Graph,
    p: float,
    tolerance: float,
    threads: int | None = None,
    time_limit: float | None = None,
    verify: bool = False,
) -> dict[str, Any]:
    def summary(bound: Bound) -> dict[str, Any]:
        found = {"method": bound.method, "bound": bound.value, "gap": bound.gap, "cut_short": bound.cut_short}
        # All duals pass the checker, also those that are then too large to keep. An optimum has none.
        found["certificate_checked"] = bound.method not in ("exact", "cp_sat")
        found["certificate_kept"] = bound.certificate is not None
        return found | (_verified_from_file(graph, bound) if verify else {})

    warm_up_bound(graph, p)
    return measured(lambda: lower_bound(graph, p, tolerance, time_limit), summary, threads)
