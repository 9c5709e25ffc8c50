from pathlib import Path

import numpy as np
import pytest

from sonodrill_training import images

RELEASED = Path(__file__).parents[2] / "release-checks/a0960c4/files/images"


def test_an_export_of_the_release_opens_whole() -> None:
    training, held_out = images.read(RELEASED)

    assert (training.patients, held_out.patients, len(training), training.pixel_mm) == ([1000], [1001], 2, 0.3)
    assert training.band_pixels == pytest.approx(2 / 0.3)
    second = training[1]
    assert second.image.shape == (233, 167)
    assert np.rint(255 * second.image).sum(dtype=np.int64) == 3_906_765
    assert np.nansum(second.bone_rows) == pytest.approx(19119.395)
    assert np.nansum(second.band_rows) == pytest.approx(8707.066)
