"""One line of the table of records, and when its bound can stand in for a new computation."""

from __future__ import annotations

import math
from dataclasses import dataclass

ROUNDING = 1e-12  # relative: an exact bound and an equal cost may differ in their last bits
# How far the recorded cost may lie above a bound that was cut short, for that bound to spare a new one.
_GAP_AFTER_SHORT_RUN = 0.25
_GAP_AFTER_LONG_RUN = 1.0
_LONG_RUN_SECONDS = 180


@dataclass(frozen=True, kw_only=True)
class BestKnown:
    """The optimal cost lies between `bound` and `cost`. The fields are the columns of records.csv.

    `lp_bound` is the highest bound that `lower_bound` has proved by its default method. It is kept
    apart from `bound`, which rises to the cost once that is proved optimal, so that a sweep's `ratio`
    means the same with and without the records. `cut_short` says that a limit ended the work early.
    """

    graph: str  # for people only
    graph_hash: str
    n: int
    p: float
    cost: float | None = None
    bound: float | None = None
    optimal: bool = False
    cost_method: str = ""
    cost_seconds: float = 0.0
    cost_cut_short: bool = False
    cost_commit: str = ""
    cost_command: str = ""
    lp_bound: float | None = None
    lp_gap: float = math.inf
    lp_tolerance: float = math.inf
    lp_method: str = ""
    lp_seconds: float = 0.0
    lp_cut_short: bool = False
    lp_commit: str = ""
    lp_command: str = ""

    @property
    def open_gap(self) -> float:
        """How far the cost lies above the bound, as a share of the bound."""
        if self.cost is None or self.bound is None:
            return math.inf
        return max(0.0, self.cost / self.bound - 1)

    @property
    def is_consistent(self) -> bool:
        """False shows a wrong or damaged line, which is then used for nothing."""
        if self.bound != (self.cost if self.optimal else self.lp_bound):
            return False
        if self.cost is None:
            return not self.optimal
        return not is_below(self.cost, self.lp_bound or 0)

    def answers(self, tolerance: float, seconds: float, asked_for_time: bool) -> bool:
        """Whether `lp_bound` is as strong as a bound to this tolerance, within these seconds.

        `asked_for_time` says that the user chose the seconds for the bound. Otherwise they are only
        a safety limit.
        """
        if self.lp_bound is None:
            return False
        labels_gap = math.inf if self.cost is None else self.cost / self.lp_bound - 1
        if min(self.lp_gap, labels_gap) <= tolerance:
            return True
        if self.lp_cut_short and self.lp_seconds >= seconds:  # the sweep would get no further
            return True
        if tolerance < self.lp_tolerance:
            return False
        if not self.lp_cut_short:  # the method has done all that it can
            return True
        # Where no gap is known, as on large road networks, no tolerance can be met and the work could
        # go on for hours. The record then stands until somebody asks for more time than it had,
        # unless a longer run may well prove much more.
        has_no_end = self.lp_gap == math.inf and self.lp_method != "edges"
        tolerable_gap = _GAP_AFTER_LONG_RUN if self.lp_seconds >= _LONG_RUN_SECONDS else _GAP_AFTER_SHORT_RUN
        return has_no_end and labels_gap <= tolerable_gap and not asked_for_time


def is_below(value: float, other: float) -> bool:
    """By more than rounding."""
    return value < other * (1 - ROUNDING)
