# A twelfth seed on every pedicle of realistic.yaml, drilled both by the product and from one view with one rigid pose.
format_version: 1
title: The realistic world, beside one rigid pose
cases:
  - labels: ../../shared/data/anatomy/verse014/sub-verse014_seg-vert_msk.nii.gz
    ct: ../../shared/data/anatomy/verse014/sub-verse014_ct.nii.gz
    scheme: verse
    levels: [L2, L4]
  - labels: ../../shared/data/anatomy/verse010/sub-verse010_seg-vert_msk.nii.gz
    scheme: verse
    levels: [L1, L5]
  - labels: ../../shared/data/anatomy/verse004/sub-verse004_seg-vert_msk.nii.gz
    scheme: verse
    levels: [L3, L4]
  - {labels: ../../shared/data/anatomy/predicted/verse018_seg.nii.gz, scheme: verse, levels: [L2, L5]}
  - {labels: ../../shared/data/anatomy/predicted/verse041_seg.nii.gz, scheme: verse, levels: [L1, L3]}
  - {labels: ../../shared/data/anatomy/predicted/verse047_seg.nii.gz, scheme: verse, levels: [L2, L4]}
  - {labels: ../../shared/data/anatomy/predicted/verse067_seg.nii.gz, scheme: verse, levels: [L3, L5]}
  - {labels: ../../shared/data/anatomy/predicted/verse093_seg.nii.gz, scheme: verse, levels: [L1, L4]}
  - {labels: ../../shared/data/anatomy/predicted/verse252_seg.nii.gz, scheme: verse, levels: [L2, L3]}
  - {labels: ../../shared/data/anatomy/predicted/verse400_seg.nii.gz, scheme: verse, levels: [L4, L5]}
  - {labels: ../../shared/data/anatomy/predicted/verse531_seg.nii.gz, scheme: verse, levels: [L1, L3]}
  - {labels: ../../shared/data/anatomy/predicted/verse585_seg.nii.gz, scheme: verse, levels: [L2, L5]}
  - {labels: ../../shared/data/anatomy/predicted/verse709_seg.nii.gz, scheme: verse, levels: [L1, L4]}
  - {labels: ../../shared/data/anatomy/predicted/verse753_seg.nii.gz, scheme: verse, levels: [L3, L5]}
  - {labels: ../../shared/data/anatomy/predicted/verse806_seg.nii.gz, scheme: verse, levels: [L2, L4]}
controllers: [corridor]
world: realistic
budget: realistic
conditions:
  - {name: whole}
  - name: one view and one rigid pose
    sweep: false
    budget: {from: realistic, label_surface: ideal, label_size: ideal, lying_prone: ideal}
seeds: {first: 4001, count: 1}
own_seeds: true
