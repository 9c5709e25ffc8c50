format_version: 1
title: A study in two shards
cases:
  - folder: case
controllers: [corridor, robust-subgaussian]
conditions:
  - {name: slow scanner, scanner_hz: 5}
calibration: {runs: 1, patients: cases}
seeds: {first: 1, count: 2}
