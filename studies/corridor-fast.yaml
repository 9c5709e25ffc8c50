# The certificate's risk, in the fast mode: 100,016 operations on the pedicles of corridor.yaml, with the errors of one
# recorded run on each. The shipped noise model has seen neither these patients nor this breathing.
format_version: 1
title: The certificate, on recorded errors
cases:
  - ct: ../../shared/data/anatomy/verse014/sub-verse014_ct.nii.gz
    labels: ../../shared/data/anatomy/verse014/sub-verse014_seg-vert_msk.nii.gz
    scheme: verse
    levels: [L1, L2, L3, L4, L5]
  - labels: ../../shared/data/anatomy/verse010/sub-verse010_seg-vert_msk.nii.gz
    scheme: verse
    levels: [L1, L2, L3, L4, L5]
  - labels: ../../shared/data/anatomy/verse004/sub-verse004_seg-vert_msk.nii.gz
    scheme: verse
    levels: [L1, L2, L3, L4, L5]
controllers: [corridor]
conditions:
  - name: 10 Hz
    # Every recording of quiet breathing; each seed takes the next.
    breathings:
      - ../../shared/data/motion/201205101522-LAC-1-N-138-6.csv
      - ../../shared/data/motion/201205101522-UAC-1-N-138-6.csv
      - ../../shared/data/motion/201205101522-UCC-1-N-138-6.csv
      - ../../shared/data/motion/201205111055-LAC-1-N-117-6.csv
      - ../../shared/data/motion/201205111055-LAR-1-N-117-6.csv
      - ../../shared/data/motion/201205111055-UAR-1-N-117-6.csv
      - ../../shared/data/motion/201205181211-LAC-1-N-320-6.csv
      - ../../shared/data/motion/201205181211-UAC-1-N-320-6.csv
      - ../../shared/data/motion/201205181211-UCC-1-N-320-6.csv
      - ../../shared/data/motion/201205101534-LAC-1-NO-130-6.csv
      - ../../shared/data/motion/201205101534-UAC-1-NO-130-6.csv
      - ../../shared/data/motion/201205101534-UCC-1-NO-130-6.csv
fast: {recorded_runs: 28}
seeds: {first: 1, count: 3572}
own_seeds: true
