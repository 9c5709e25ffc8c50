# Real error of labels: planned on a network's labels, and drilled in VerSe's own L1, which has no neighbours there.
format_version: 1
title: Real error of labels
cases:
  - labels: ../../shared/data/anatomy/predicted/verse018_seg.nii.gz
    scheme: verse
    levels: [L1]
    true_labels: ../../shared/data/anatomy/meshes/verse018_L1.ply
  - labels: ../../shared/data/anatomy/predicted/verse041_seg.nii.gz
    scheme: verse
    levels: [L1]
    true_labels: ../../shared/data/anatomy/meshes/verse041_L1.ply
controllers: [corridor]
world: realistic
budget: realistic
seeds: {first: 3001, count: 6}
own_seeds: true
