# A controller in a Python file, behind the shield, beside ours and on the same seeds:
#   ./sonodrill study examples/python/controller_study.yaml --allow-code --out out/mine
format_version: 1
title: A controller in Python
cases:
  - {generated: 7, level: L2, side: left}
controllers: [corridor, force_feed.py]
seeds: {first: 1, count: 2}
