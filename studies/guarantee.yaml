# The fast mode: 100,000 runs on the errors of 20 recorded ones, which the shipped noise model has not seen.
format_version: 1
title: The guarantee, on recorded errors
cases:
  - {generated: 1, level: L3, side: left}
controllers: [robust-subgaussian]
fast: {recorded_runs: 20}
seeds: {first: 1, count: 100000}
