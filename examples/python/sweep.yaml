# How does accuracy change with the depth of breathing? sweep.py runs this and plots it.
format_version: 1
title: Accuracy against breathing
cases:
  - {generated: 7, level: L2, side: left}
controllers: [corridor, position]
vary:
  breathing_mm: [0, 2, 4]
seeds: {first: 1, count: 10}
# For speed, all conditions replay the errors of one recorded run. For a paper, record twenty under each.
fast: {recorded_runs: 1}
per_condition: false
