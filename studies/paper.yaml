# The experiment of Ao et al., with the six rows of their Table II. Without the VerSe files, add --generated.
format_version: 1
title: The paper's experiment
cases:
  - name: verse014 L2 left
    ct: ../../shared/data/anatomy/verse014/sub-verse014_ct.nii.gz
    labels: ../../shared/data/anatomy/verse014/sub-verse014_seg-vert_msk.nii.gz
    scheme: verse
    level: L2
    side: left
    entry_ras_mm: [2.96, -221.92, -105.28]
    tip_ras_mm: [11.6, -173.89, -98.64]
controllers: [robust-subgaussian, robust-subgaussian-3.3hz, subgaussian, gaussian, robust, position]
risk: 0.01
calibration: {runs: 100, first_seed: 1000001}
seeds: {first: 1, count: 100}
