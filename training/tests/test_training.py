import json
from collections.abc import Callable
from pathlib import Path

import numpy as np
import onnxruntime
import pytest
import torch

from sonodrill_training import batches, geometry, images, networks, scoring, sketches
from sonodrill_training.__main__ import main
from sonodrill_training.fitting import Lesson, fit
from sonodrill_training.images import BadInputError, Floats, Slice

BAND_PIXELS = 2 / 0.3


def echo(row: float) -> Slice:
    """Returns a slanted bright line with its label."""
    rows = (row + 0.2 * np.arange(167)).astype(np.float32)
    image = np.exp(-0.5 * ((np.arange(233)[:, None] - rows) / 1.5) ** 2)
    return Slice(image.astype(np.float32), rows, rows)


@pytest.fixture
def folder(tmp_path: Path) -> Path:
    (tmp_path / "images").mkdir()
    for seed in (1000, 1001):
        slices = [echo(row) for row in (60.3, 110.7)]
        np.save(tmp_path / f"images/{seed}-images.npy", np.array([255 * s.image for s in slices]).astype(np.uint8))
        for part in ("bone", "band"):
            np.save(tmp_path / f"images/{seed}-{part}.npy", [s.band_rows for s in slices])
    index = {"format_version": 1, "pixel_mm": 0.3, "band_mm": 2, "patients": [1000, 1001]}
    (tmp_path / "images/images.json").write_text(json.dumps(index))
    return tmp_path


def test_a_band_keeps_its_centre_between_pixels() -> None:
    rows = np.array([20, 20.25, 20.5, 31.9, np.nan], np.float32)
    found = scoring.surface(images.band(rows, 64, BAND_PIXELS), BAND_PIXELS)
    np.testing.assert_allclose(found, rows, atol=0.02)


@pytest.mark.parametrize("move", [geometry.warped, geometry.cropped])
def test_labels_stay_on_the_echo_when_an_image_moves(move: Callable[..., tuple[Floats, Floats]]) -> None:
    errors = []
    for seed in range(30):
        image, rows = move(geometry.mirrored(echo(80.4)), 160, 128, np.random.default_rng(seed))
        clear = (rows > 10) & (rows < 150) & (image.max(0) > 0.8)
        errors.append((scoring.surface(image, 10) - rows)[clear])
    pooled = np.concatenate(errors)
    assert len(pooled) > 2000
    assert abs(pooled.mean()) < 0.01
    assert np.percentile(np.abs(pooled), 99) < 0.1


def test_no_patient_is_both_trained_on_and_held_out(folder: Path) -> None:
    training, held_out = images.read(folder / "images")
    assert (training.patients, held_out.patients) == ([1000], [1001])


def test_a_resumed_run_equals_an_unbroken_one(folder: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    training, _ = images.read(folder / "images")

    def run(name: str) -> networks.Compact:
        torch.manual_seed(0)
        network = networks.Compact()
        fit(network, training, Lesson(4, 2), folder / name)
        return network

    unbroken = run("unbroken.pt")
    batches_left = [batches.Mix.draw] * 2
    monkeypatch.setattr("sonodrill_training.fitting.SAVE_EVERY_SECONDS", 0)
    monkeypatch.setattr(batches.Mix, "draw", lambda *arguments: batches_left.pop()(*arguments))
    with pytest.raises(IndexError):
        run("broken.pt")
    monkeypatch.undo()
    assert torch.load(folder / "broken.pt")["step"] == 2
    torch.testing.assert_close(run("broken.pt").state_dict(), unbroken.state_dict(), rtol=0, atol=0)


def test_one_command_makes_models_that_take_any_size(folder: Path) -> None:
    steps = ["--fpn-steps=1", "--guided-steps=1", "--compact-steps=2"]
    assert main([str(folder), "--from-scratch", "--sketches=3", *steps]) == 0
    assert json.loads((folder / "scores.json").read_text())["compact"]["images"] == 2
    for name in ("fpn.onnx", "bone.onnx"):
        session = onnxruntime.InferenceSession(folder / name)
        for shape in ((3, 1, 32, 64), (1, 1, 160, 96)):
            (bone,) = session.run(["bone"], {"image": np.ones(shape, np.float32)})
            assert bone.shape == shape
            assert ((bone > 0) & (bone < 1)).all()
        assert b"networks.py" not in (folder / name).read_bytes()


def test_neighbours_come_from_the_same_volume(folder: Path) -> None:
    np.save(folder / "images/1000-images.npy", np.arange(4, dtype=np.uint8)[:, None, None].repeat(8, 1).repeat(8, 2))
    for part in ("bone", "band"):
        np.save(folder / f"images/1000-{part}.npy", np.zeros((4, 8)))
    volumes = images.Images(folder / "images", [1000], 0.3, 2, per_volume=2)
    greys = [np.rint(255 * volumes[n].channels()[:, 0, 0]).tolist() for n in range(4)]
    assert greys == [[0, 0, 1], [0, 1, 1], [2, 2, 3], [2, 3, 3]]


def test_one_channel_stands_for_three_and_an_export_loads_again(tmp_path: Path) -> None:
    torch.manual_seed(0)
    network = networks.Compact()
    torch.nn.init.normal_(network.head.weight, std=0.3)
    image = torch.rand(2, 1, 64, 64)
    network(image)  # Gives the batch statistics other values than their first.
    networks.export(network, tmp_path / "bone.onnx")
    session = onnxruntime.InferenceSession(tmp_path / "bone.onnx")
    with torch.no_grad():
        loaded = networks.load(tmp_path / "bone.onnx")(image).sigmoid().numpy()
    assert loaded.std() > 1e-4
    for channels in (1, 3):
        (bone,) = session.run(["bone"], {"image": image.repeat(1, channels, 1, 1).numpy()})
        np.testing.assert_allclose(bone, loaded, rtol=1e-3)


def test_a_sketch_has_its_echo_on_the_label_and_a_shadow_below() -> None:
    drawn = [sketches.draw([echo(80)], np.random.default_rng(seed)) for seed in range(60)]
    offsets = np.arange(-12, 41)
    profiles = [
        sketch.image[round(row) + offsets, column]
        for sketch in drawn
        for column, row in enumerate(sketch.band_rows)
        if 12 <= row < sketches.HEIGHT - 41
    ]
    profile = np.mean(profiles, axis=0)
    assert offsets[profile.argmax()] == 0
    assert profile[-1] < profile[0] / 2
    assert any(np.isnan(sketch.bone_rows).all() for sketch in drawn)
    assert all(((sketch.image >= 0) & (sketch.image <= 1)).all() for sketch in drawn)


def test_a_newer_format_is_refused(folder: Path, capsys: pytest.CaptureFixture[str]) -> None:
    (folder / "images/images.json").write_text('{"format_version": 2}')
    assert main([str(folder)]) == 2
    assert "images.json: has a newer format" in capsys.readouterr().err


def test_a_damaged_checkpoint_is_named_and_kept(folder: Path) -> None:
    checkpoint = folder / "compact.pt"
    checkpoint.write_text("damaged")
    with pytest.raises(BadInputError, match=r"compact\.pt"):
        fit(networks.Compact(), images.read(folder / "images")[0], Lesson(1, 2), checkpoint)
    assert checkpoint.read_text() == "damaged"
