import json
import math

import numpy as np
import pytest

from sonodrill import SonodrillError
from sonodrill.datasets import load_dataset, load_datasets

HALF = math.sqrt(0.5)
POSE = ",".join(f"patient_from_probe_{part}" for part in ("x_m", "y_m", "z_m", "qx", "qy", "qz", "qw"))


def write(folder, version=1):
    folder = folder / "dataset"
    (folder / "truth").mkdir(parents=True)
    (folder / "dataset.json").write_text(json.dumps({"format_version": version}))
    (folder / "frames.csv").write_text(
        f"frame,slices,first_point,point_count,accepted,rejection_cause,{POSE}\n"
        "4,,0,1,false,empty_view,,,,,,,\n"
        f"6,0,1,2,true,,1.0E-3,0,0,0,0,{HALF},{HALF}\n"
    )
    (folder / "steps.csv").write_text("frame,state\n6,drilling\n")
    (folder / "truth/poses.csv").write_text(
        "frame,true_x_m,true_y_m,true_z_m,true_theta_rad,true_phi_rad\n4,0,0,0,0,0\n6,1,2,3,4,5\n"
    )
    np.save(folder / "points.npy", np.arange(12, dtype="<f4").reshape(3, 4))
    np.save(folder / "volumes.npy", np.zeros((0, 0, 0, 0), dtype=np.uint8))
    return folder


def test_a_frame_has_its_own_points_and_pose(tmp_path):
    write(tmp_path)
    data = load_dataset(tmp_path)

    assert data.points(1)[:, 0].tolist() == [4, 8]
    assert data.frames["slices"].tolist() == [-1, 0]
    assert data.frames["accepted"].tolist() == [False, True]
    rejected, turned_about_z = data.frames.poses("patient_from_probe")
    assert np.isnan(rejected[:3]).all()
    assert turned_about_z @ [1, 0, 0, 1] == pytest.approx([0.001, 1, 0, 1])
    assert len(data.volumes) == 0


def test_the_truth_joins_the_steps_by_frame(tmp_path):
    data = load_dataset(write(tmp_path))

    assert data.steps.to_pandas().join(data.truth.to_pandas())["true_y_m"].tolist() == [2]
    assert data.truth.states("true")[1].tolist() == [1, 2, 3, 4, 5]


def test_all_finished_data_sets_below_a_folder_are_found(tmp_path):
    for name in ("2", "1", "sonodrill-draft-1"):
        write(tmp_path / name)

    assert [data.folder.parent.name for data in load_datasets(tmp_path)] == ["1", "2"]


def test_a_missing_newer_or_cut_data_set_is_refused(tmp_path):
    with pytest.raises(SonodrillError, match="holds no data set"):
        load_datasets(tmp_path)
    with pytest.raises(SonodrillError, match="format_version 2"):
        load_dataset(write(tmp_path / "newer", version=2))
    cut = write(tmp_path / "cut")
    (cut / "steps.csv").write_text("frame,state\n6")
    with pytest.raises(SonodrillError, match="cut short"):
        len(load_dataset(cut).steps)
