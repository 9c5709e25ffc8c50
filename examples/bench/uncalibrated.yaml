# The realistic world, on a bench whose tools and bases are 5 mm and 3° from their drawings.
format_version: 1
from: realistic
probe_calibration: {rms_mm: 5, rms_deg: 3}
drill_calibration: {rms_mm: 5, rms_deg: 3}
robot_bases: {rms_mm: 5, rms_deg: 3}
