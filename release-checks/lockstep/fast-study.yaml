format_version: 1
cases:
  - folder: ../a0960c4/files/case
controllers: [corridor, robust-subgaussian, gaussian]
fast: {recorded_runs: 1}
seeds: {first: 1, count: 10}
