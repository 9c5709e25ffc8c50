# Fifty operations with a linear 2D probe, on ten real spines. The noise model is the shipped one, which was
# measured with the matrix probe, so this tests how far it carries over.
format_version: 1
title: The linear-2d probe in the realistic world
cases:
  - {labels: ../../shared/data/anatomy/verse014/sub-verse014_seg-vert_msk.nii.gz, ct: ../../shared/data/anatomy/verse014/sub-verse014_ct.nii.gz, scheme: verse, level: L2, side: left, probe: linear-2d}
  - {labels: ../../shared/data/anatomy/verse010/sub-verse010_seg-vert_msk.nii.gz, scheme: verse, level: L5, side: right, probe: linear-2d}
  - {labels: ../../shared/data/anatomy/verse004/sub-verse004_seg-vert_msk.nii.gz, scheme: verse, level: L4, side: left, probe: linear-2d}
  - {labels: ../../shared/data/anatomy/predicted/verse041_seg.nii.gz, scheme: verse, level: L3, side: right, probe: linear-2d}
  - {labels: ../../shared/data/anatomy/predicted/verse531_seg.nii.gz, scheme: verse, level: L3, side: left, probe: linear-2d}
  - {labels: ../../shared/data/anatomy/predicted/verse753_seg.nii.gz, scheme: verse, level: L5, side: right, probe: linear-2d}
  - {labels: ../../shared/data/anatomy/predicted/verse047_seg.nii.gz, scheme: verse, level: L4, side: left, probe: linear-2d}
  - {labels: ../../shared/data/anatomy/predicted/verse093_seg.nii.gz, scheme: verse, level: L4, side: right, probe: linear-2d}
  - {labels: ../../shared/data/anatomy/predicted/verse400_seg.nii.gz, scheme: verse, level: L4, side: left, probe: linear-2d}
  - {labels: ../../shared/data/anatomy/predicted/verse806_seg.nii.gz, scheme: verse, level: L4, side: right, probe: linear-2d}
controllers: [corridor]
world: realistic
budget: realistic
seeds: {first: 7001, count: 5}
own_seeds: true
