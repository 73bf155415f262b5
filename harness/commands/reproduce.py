"""`hublab reproduce`: run studies, print their verdicts and draw one page over all of them."""

from __future__ import annotations

import argparse
import sys
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hublab.algorithms.runtime.errors import HublabError, InputError

from ..benchmarks.table import BENCHMARKS
from ..studies import table as studies
from ..studies.table import Study

if TYPE_CHECKING:
    from ..studies.records import Record

DEFAULT_OUT = "results/reproduce"
STUDIES = {**studies.STUDIES, **BENCHMARKS}  # all that the command offers


def main(argv: Sequence[str]) -> int:
    """Returns 0 if every verdict passes, 1 if one fails, and 2 for bad usage or a missing graph."""
    arguments = _parser().parse_intermixed_args(argv)
    if arguments.list:
        print(listing())
        return 0
    try:
        names = [word for word in arguments.words if "=" not in word]
        given = _parsed([word for word in arguments.words if "=" in word])
        out = Path(str(given.pop("out", arguments.out))).expanduser()
        if given and (len(names) != 1 or arguments.all):
            raise InputError("options belong to one study: hublab reproduce NAME OPTION=VALUE")
        chosen = _chosen(names, arguments.all)
        planned = [(study, study.options(given), out / study.name) for study in chosen]
        status = _run_all(planned, out)
    except (HublabError, OSError) as error:
        print(f"hublab: {error}", file=sys.stderr)
        return 2
    if not names:
        _name_the_others([study for study in STUDIES.values() if study not in chosen])
    return status


def run_study(name: str, options: Mapping[str, Any], out: Path | str) -> int:
    """Run one study into `out` itself, as `hublab run experiment=NAME` does."""
    study = find_study(name)
    return _run_all([(study, study.options(options), Path(out))], Path(out))


def find_study(name: str) -> Study:
    if name not in STUDIES:
        raise InputError(f"there is no study {name!r} (studies: {', '.join(STUDIES)})")
    return STUDIES[name]


def listing() -> str:
    width = max(map(len, STUDIES))
    return "\n".join(
        f"{study.name:{width}}  {study.summary}"
        + " [needs a download]" * study.download
        + " [long]" * study.long
        + " [benchmark]" * study.benchmark
        for study in STUDIES.values()
    )


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="hublab reproduce",
        description="Put the papers' results beside measured ones. Without a name, run every study that "
        "is quick and needs no download. Exits with 1 if a verdict fails.",
    )
    parser.add_argument(
        "words", nargs="*", metavar="NAME | OPTION=VALUE", help="studies, or one with options"
    )
    parser.add_argument("--all", action="store_true", help="add the long studies and those that download")
    parser.add_argument("--list", action="store_true", help="name the studies and stop")
    parser.add_argument("--out", default=DEFAULT_OUT, metavar="DIR", help=f"default: {DEFAULT_OUT}")
    return parser


def _parsed(settings: Sequence[str]) -> dict[str, Any]:
    from omegaconf import OmegaConf

    given = {}
    for setting in settings:
        key, _, text = setting.removeprefix("study.").partition("=")
        try:
            parsed: Any = OmegaConf.to_container(OmegaConf.from_dotlist([f"value={text}"]))
        except Exception:  # YAML and OmegaConf each have their own
            raise InputError(f"cannot read the value in {setting!r}; a list looks like [1,2]") from None
        given[key] = text if key == "out" else parsed["value"]
    return given


def _chosen(names: Sequence[str], everything: bool) -> list[Study]:
    usual = [
        s.name for s in STUDIES.values() if not s.benchmark and (everything or not (s.download or s.long))
    ]
    return [find_study(name) for name in dict.fromkeys([*(usual if everything or not names else ()), *names])]


def _name_the_others(others: Sequence[Study]) -> None:
    def reason_for(study: Study) -> str:
        if study.benchmark:
            return "are benchmarks for a quiet machine"
        return "need a download" if study.download else "take long"

    for reason in dict.fromkeys(map(reason_for, others)):
        if names := [study.name for study in others if reason_for(study) == reason]:
            print(f"Not run, as they {reason}: {', '.join(names)}. Use `hublab reproduce NAME`.")


def _run_all(planned: Sequence[tuple[Study, dict[str, Any], Path]], out: Path) -> int:
    from ..studies.page import headline, write_pages

    for _, options, folder in planned:
        if folder.resolve() in [Path(name).resolve() for name in options.get("earlier", ())]:
            raise InputError(f"{folder}: this run would replace the earlier one; choose another --out")
    out.mkdir(parents=True, exist_ok=True)
    status, weakened = 0, False
    for study, options, folder in planned:
        print(f"{study.name}: {study.summary}", flush=True)
        record, bad_input = _run(study, options, folder)
        status = max(status, 2 if bad_input else int(not record.sound))
        weakened |= bool(record.weakened)
        page = write_pages(out, STUDIES)  # after each, so that Ctrl-C leaves a page of those that finished
    if len(planned) > 1:
        print(headline(out))
    passing = "No check fails, but weaker options earn no verdict" if weakened else "Every verdict passes"
    print(f"{passing if status == 0 else 'Not every verdict passes'}. Report: {page}")
    return status


def _run(study: Study, options: dict[str, Any], folder: Path) -> tuple[Record, bool]:
    """Run a study and store its record. Also says whether bad input stopped it."""
    import pandas as pd

    from ..records.table import without_records
    from ..results.tables import to_terminal, write_table
    from ..running.fingerprints import provenance
    from ..running.isolation import failure
    from ..studies.findings import Findings
    from ..studies.records import Record, discard_record

    folder.mkdir(parents=True, exist_ok=True)
    discard_record(folder)
    findings, started, origin = Findings(folder), time.monotonic(), provenance()
    error, bad_input = "", False
    try:
        with without_records():  # a study must find its own figures
            study.function(findings, **options)
    except Exception as cause:  # one broken study must not hide the others' verdicts
        outcome, bad_input = failure(cause), isinstance(cause, InputError)
        error = outcome.message
        print(f"{outcome.details}hublab: {study.name}: {error}", file=sys.stderr)
    if findings.checks:
        write_table(pd.DataFrame([check.row() for check in findings.checks]), folder / "checks")
    failed = [check.row() for check in findings.checks if not check.passed]
    sources: dict[str, list[int]] = {}
    for check in findings.checks:
        counts = sources.setdefault(check.source, [0, 0])
        counts[0], counts[1] = counts[0] + check.judged, counts[1] + (not check.passed)
    judged = sum(check.judged for check in findings.checks)
    record = Record(
        name=study.name,
        summary=study.summary,
        options={key: _without_folders(value) for key, value in options.items()},
        checks=judged,
        failed=len(failed),
        error=error,
        tables=findings.tables,
        plots=findings.plots,
        notes=findings.notes,
        links=findings.links,
        seconds=round(time.monotonic() - started, 1),
        provenance={key: value for key, value in origin.items() if key != "machine"},
        unjudged=len(findings.checks) - judged,
        sources=sources,
        measures=study.measures,
        weakened=study.weakened(options),
    )
    record.save(folder)
    if failed:
        table = pd.DataFrame(failed).drop(columns=["note", "control"])
        table[["measured", "published"]] = table[["measured", "published"]].map("{:.10g}".format)
        print(to_terminal(table))
    print(f"  {record.verdict}: {record.tally} ({record.seconds:g} s)", flush=True)
    return record, bad_input


def _without_folders(value: Any) -> Any:
    """Records get published, and where a program lies on this machine is nobody's business."""
    if isinstance(value, list):
        return [_without_folders(item) for item in value]
    return Path(value).name if isinstance(value, str) and Path(value).is_absolute() else value
