# The simulator's devices, for one case and seed. docs/rig.md explains every key.
format_version: 2
fri: "1.15"
link_radius_mm: 0  # these arms cannot collide; a real LBR needs about 70

scanner:
  address: "127.0.0.1:18944"
  image: Image_Probe
  rate_hz: 10.00
  latency_ms: 50  # from a volume's acquisition to its arrival
  beam_lateral_sigma_mm: 0.5
  beam_elevation_sigma_mm: 0.8
  stamp_lag_ms: 0

tracker:
  address: "127.0.0.1:18945"

force_sensor:
  force: Force
  torque: Torque

drill:
  marker: DrillToTracker
  fri_listen: "127.0.0.1:30200"  # on robot-gateway's computer
  fri_peer: "127.0.0.1"  # the arm's controller
  tracker_from_base_mm:
    - [ 0.854559, -0.289075,  0.431469,  -409.826]
    - [ 0.515449,  0.370370, -0.772748,  -569.578]
    - [ 0.063579,  0.882758,  0.465506, -1839.419]
    - [0, 0, 0, 1]
  flange_from_tool_mm:
    - [ 0.000000,  0.999997,  0.002438,     0.000]
    - [ 0.000000, -0.002438,  0.999997,     0.000]
    - [ 1.000000,  0.000000,  0.000000,   280.000]
    - [0, 0, 0, 1]
  marker_from_tool_mm:
    - [ 0.859534,  0.114917,  0.497992,   189.097]
    - [-0.260227,  0.937032,  0.232921,   -57.250]
    - [-0.439868, -0.329794,  0.835316,   -96.771]
    - [0, 0, 0, 1]

probe:
  marker: ProbeToTracker
  fri_listen: "127.0.0.1:30201"  # on robot-gateway's computer
  fri_peer: "127.0.0.1"  # the arm's controller
  tracker_from_base_mm:
    - [-0.854559,  0.289075,  0.431469,   649.826]
    - [-0.515449, -0.370370, -0.772748,    69.578]
    - [-0.063579, -0.882758,  0.465506, -1760.581]
    - [0, 0, 0, 1]
  flange_from_tool_mm:
    - [-0.017841,  0.999841,  0.000000,     0.000]
    - [-0.999841, -0.017841,  0.000000,     0.000]
    - [ 0.000000,  0.000000,  1.000000,   150.000]
    - [0, 0, 0, 1]
  marker_from_tool_mm:
    - [ 0.859534,  0.114917,  0.497992,    44.819]
    - [-0.260227,  0.937032,  0.232921,    20.963]
    - [-0.439868, -0.329794,  0.835316,    75.178]
    - [0, 0, 0, 1]
