# @package _global_
# The bound on each kind of large graph, under time limits. All cases take about 80 minutes on two quiet cores.
study:
  name: bound_kinds
  only: null # the graphs of some cases, such as [sydney]; null runs all
  time_limits: null # the limits of some cases, such as [10, 60]
  earlier: [] # result folders of this benchmark, whose cases are not run again
  record: false # enter each bound into the table of records
  memory_mb: 8192
  cases: # per_label is in hubs a label, and seconds include the check
    - {graph: sydney, time_limit: 10}
    - {graph: sydney, time_limit: 60}
    - {graph: sydney, time_limit: 300, at_least: {per_label: 23.8}, at_most: {seconds: 600}}
    - {graph: 4elt, time_limit: 10}
    - {graph: 4elt, time_limit: 60}
    - {graph: 4elt, time_limit: 300, at_least: {per_label: 25}, at_most: {seconds: 600}}
    - {graph: hep_th_citations, time_limit: 10}
    - {graph: hep_th_citations, time_limit: 60}
    - {graph: hep_th_citations, time_limit: 300}
    - {graph: hep_th_citations, time_limit: 570, at_least: {per_label: 34}, at_most: {seconds: 600}}
    - {graph: ndwww, time_limit: 10}
    - {graph: ndwww, time_limit: 60}
    - {graph: ndwww, time_limit: 300, at_least: {per_label: 6}, at_most: {seconds: 900}}
    - {graph: brc202d, time_limit: 10}
    - {graph: brc202d, time_limit: 60}
    - {graph: brc202d, time_limit: 300, at_least: {per_label: 20}, at_most: {seconds: 900}}
    - {graph: new_york_time, time_limit: 10}
    - {graph: new_york_time, time_limit: 60}
    - {graph: new_york_time, time_limit: 300, at_least: {per_label: 24}, at_most: {seconds: 300}}
    - graph: new_york_time
      time_limit: 1710
      verify: true
      at_least: {per_label: 32}
      at_most: {seconds: 1800, verify_seconds: 600}
