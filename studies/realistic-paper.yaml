# The rows of Table II of Ao et al. in the realistic world, on the cases and seeds of realistic-ablation.yaml. They all
# get the sweep, and the shipped noise model of that world.
format_version: 1
title: The paper's controllers in the realistic world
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
controllers: [robust-subgaussian, robust-subgaussian-3.3hz, subgaussian, gaussian, robust, position]
world: realistic
budget: realistic
seeds: {first: 1001, count: 2}
own_seeds: true
