# Records the errors that the fast Gymnasium environment plays in the realistic world. python/tools/pack_errors.py ships them.
format_version: 1
title: Recorded errors for the fast environment, realistic
cases:
  - {generated: 9001, level: L1, side: left}
  - {generated: 9002, level: L2, side: right}
  - {generated: 9003, level: L3, side: left}
  - {generated: 9004, level: L4, side: right}
  - {generated: 9005, level: L5, side: left}
  - {generated: 9006, level: L3, side: right}
controllers: [corridor]
world: realistic
budget: realistic
fast: {recorded_runs: 6}
seeds: {first: 1, count: 20}
