"""The last adjustments to the compact network, made on training patients."""

import numpy as np
import torch
from torch.optim.swa_utils import update_bn

from . import batches
from .images import Images, band, padded
from .networks import Compact

BATCHES = 100
SLICES = 300


@torch.no_grad()
def settle(network: Compact, images: Images) -> None:
    """Steadies the batch statistics, then shifts the logits until the found band is as large as the label."""
    network.cpu()
    random = np.random.default_rng(0)
    # The running statistics remember only the last few batches, and their noise shifts every depth.
    draws = (batches.draw(images, 16, random)[0] for _ in range(min(BATCHES, len(images))))
    update_bn((torch.from_numpy(pixels)[:, None] for pixels in draws), network)
    network.eval()

    logits = []
    labelled = 0.0
    for index in random.permutation(len(images))[:SLICES]:
        truth = images[int(index)]
        image = padded(truth.image)
        logits.append(network(torch.from_numpy(image)[None, None]).flatten())
        labelled += float(band(truth.band_rows, len(image), images.band_pixels).sum())
    assert network.head.bias is not None
    network.head.bias -= torch.cat(logits).topk(max(1, round(labelled))).values[-1]
