# What each part buys in the realistic world, and the paper's controller on the same seeds. A budget without a source
# makes the services take that source to be exact.
format_version: 1
title: The realistic world, without each part
cases:
  - labels: ../../shared/data/anatomy/verse014/sub-verse014_seg-vert_msk.nii.gz
    ct: ../../shared/data/anatomy/verse014/sub-verse014_ct.nii.gz
    scheme: verse
    level: L2
    side: left
  - labels: ../../shared/data/anatomy/verse010/sub-verse010_seg-vert_msk.nii.gz
    scheme: verse
    level: L5
    side: right
  - labels: ../../shared/data/anatomy/verse004/sub-verse004_seg-vert_msk.nii.gz
    scheme: verse
    level: L4
    side: left
  - {labels: ../../shared/data/anatomy/predicted/verse041_seg.nii.gz, scheme: verse, level: L3, side: right}
  - {labels: ../../shared/data/anatomy/predicted/verse531_seg.nii.gz, scheme: verse, level: L3, side: left}
  - {labels: ../../shared/data/anatomy/predicted/verse753_seg.nii.gz, scheme: verse, level: L5, side: right}
controllers: [corridor]
world: realistic
budget: realistic
conditions:
  - {name: whole}
  - {name: no sweep, sweep: false}
  - name: one view and one rigid pose
    sweep: false
    budget: {from: realistic, label_surface: ideal, label_size: ideal, lying_prone: ideal}
  - {name: probe taken as calibrated, budget: {from: realistic, probe_calibration: ideal}}
  - {name: no limit on the feed, budget: {from: realistic, bit: ideal, vertebra_under_load: ideal}}
  - {name: no compensation of friction, budget: {from: realistic, arm: ideal}}
seeds: {first: 1001, count: 2}
own_seeds: true
