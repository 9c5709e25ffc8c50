# What each ingredient of the corridor controller buys, on generated patients that no calibration has seen.
format_version: 1
title: The corridor controller, less one ingredient at a time
cases:
  - {generated: 11, levels: [L1, L4]}
  - {generated: 12, levels: [L2, L5]}
  - {generated: 13, levels: [L1, L3]}
  - {generated: 14, levels: [L2, L4]}
  - {generated: 15, levels: [L1, L3]}
  - {generated: 16, levels: [L2, L5]}
controllers:
  - corridor
  - corridor-without-peaks
  - corridor-without-prediction
  - corridor-without-bias
  - corridor-without-shift
  - corridor-without-final-stretch
  - corridor-without-headroom
seeds: {first: 1, count: 1}
own_seeds: true
