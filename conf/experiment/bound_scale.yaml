# @package _global_
# Bounds on large graphs, against budgets of time and memory. Run it on a quiet machine with two cores.
study:
  name: bound_scale
  only: null # the graphs of some cases, such as [enron]; null runs all
  time_limits: null # the limits of some cases, such as [27, null]
  earlier: [] # result folders of this benchmark, whose cases are not run again
  record: false # enter each bound into the table of records
  released: null # the path of another release's `hublab` program, to set beside it
  memory_mb: 8192
  cases: # per_label is in hubs a label, and seconds include the check
    - {graph: email, beside_released: true, at_least: {per_label: 28.15}}
    - {graph: email, p: inf, tolerance: 0.015, at_most: {gap: 0.02}}
    - {graph: power, beside_released: true, at_least: {per_label: 13.44}, at_most: {gap: 0.01}}
    - {graph: rome99, tolerance: 0.02, beside_released: true, at_most: {gap: 0.03}}
    - {graph: as_22july06, at_least: {per_label: 13.82}, at_most: {seconds: 300}}
    - {graph: enron, at_least: {per_label: 32.65}, at_most: {seconds: 900}}
    # The least values below are what `method=lp_scales` or its lowest level proved in this time or more.
    - {graph: sydney, time_limit: 94, at_least: {per_label: 20.46}}
    - {graph: sydney, p: inf, time_limit: 180, at_least: {bound: 43.61}}
    - {graph: alue7065, time_limit: 27, at_least: {per_label: 12.00}}
    - {graph: new_york_time, time_limit: 170, at_least: {per_label: 12.35}}
    - {graph: bay_distance, time_limit: 600, at_least: {per_label: 28.31}}
