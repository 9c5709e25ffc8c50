"""Runs sweep.yaml, and plots the lateral error against breathing. Needs pandas and matplotlib.

python examples/python/sweep.py out/sweep
"""

import sys
from pathlib import Path

from matplotlib.figure import Figure

from sonodrill.studies import run_study

study = run_study(Path(__file__).with_suffix(".yaml"), sys.argv[1] if len(sys.argv) > 1 else "out/sweep")
errors = study.effects().query("figure == 'lateral_error_mm' and less_condition.isna()")
print(errors[["controller", "breathing_mm", "runs", "mean", "low", "high", "max"]].round(3).to_string(index=False))

figure = Figure(figsize=(5, 3.2), layout="constrained")
axes = figure.subplots()
for controller, rows in errors.groupby("controller"):
    axes.plot(rows["breathing_mm"], rows["mean"], marker="o", label=controller)
    axes.fill_between(rows["breathing_mm"], rows["low"], rows["high"], alpha=0.2)
axes.set(xlabel="breathing, mm", ylabel="mean lateral error, mm", title="Simulated, fast mode; 95 % intervals")
axes.legend()
figure.savefig(study.folder / "sweep.png", dpi=150)
print(f"Plot: {study.folder / 'sweep.png'}\nReport: {study.folder / 'report.html'}")
