# What each source of error costs alone. The services are told the whole realistic budget throughout, and a seed draws
# the same error for a source in every condition that has it.
format_version: 1
title: Each source of error alone
cases:
  - ct: ../../shared/data/anatomy/verse014/sub-verse014_ct.nii.gz
    labels: ../../shared/data/anatomy/verse014/sub-verse014_seg-vert_msk.nii.gz
    scheme: verse
    level: L2
    side: left
  - {labels: ../../shared/data/anatomy/verse010/sub-verse010_seg-vert_msk.nii.gz, scheme: verse, level: L5, side: right}
  - {labels: ../../shared/data/anatomy/verse004/sub-verse004_seg-vert_msk.nii.gz, scheme: verse, level: L4, side: left}
controllers: [corridor]
budget: realistic
conditions:
  - {name: ideal, world: ideal}
  - {name: realistic, world: realistic}
  - {name: label surface, world: {from: ideal, label_surface: realistic}}
  - {name: label size, world: {from: ideal, label_size: realistic}}
  - {name: lying prone, world: {from: ideal, lying_prone: realistic}}
  - {name: probe calibration, world: {from: ideal, probe_calibration: realistic}}
  - {name: drill calibration, world: {from: ideal, drill_calibration: realistic}}
  - {name: tracker, world: {from: ideal, tracker: realistic}}
  - {name: robot bases, world: {from: ideal, robot_bases: realistic}}
  - {name: time, world: {from: ideal, time: realistic}}
  - {name: arm, world: {from: ideal, arm: realistic}}
  - {name: vertebra under load, world: {from: ideal, vertebra_under_load: realistic}}
  - {name: bit, world: {from: ideal, bit: realistic}}
  - {name: soft tissue, world: {from: ideal, soft_tissue: realistic}}
  - {name: breathing, world: {from: ideal, breathing: realistic}}
  - {name: acoustics, world: {from: ideal, acoustics: realistic}}
seeds: {first: 1, count: 1}
own_seeds: true
