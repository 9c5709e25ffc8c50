format_version: 1
cases:
  - {generated: 7, level: L2, side: left}
controllers:
  - corridor
  - corridor-without-peaks
  - corridor-without-prediction
  - corridor-without-bias
  - corridor-without-shift
  - corridor-without-final-stretch
  - corridor-without-headroom
  - robust-subgaussian
  - robust-subgaussian-3.3hz
  - subgaussian
  - gaussian
  - robust
  - position
seeds: {first: 21, count: 1}
