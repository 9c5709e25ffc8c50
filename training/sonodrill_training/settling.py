"""The last adjustments to the compact network, made on what it was trained on."""

import numpy as np
import torch
from torch.optim.swa_utils import update_bn

from .batches import Mix
from .images import BAND_PIXELS, Images, band, padded
from .networks import Compact

BATCHES = 200
SLICES = 600


@torch.no_grad()
def settle(network: Compact, images: Images | Mix) -> None:
    """Steadies the batch statistics, then shifts the logits until the band is as large as the first part's labels."""
    mix = Mix.of(images)
    slices = mix.parts[0][1]
    network.cpu()
    random = np.random.default_rng(0)
    # The running statistics remember only the last few batches, and their noise shifts every depth.
    draws = (mix.draw(16, random)[0] for _ in range(min(BATCHES, len(slices))))
    update_bn((torch.from_numpy(pixels) for pixels in draws), network)
    network.eval()

    logits = []
    labelled = 0.0
    for index in random.permutation(len(slices))[:SLICES]:
        truth = slices[int(index)]
        channels = padded(truth.channels())
        logits.append(network(torch.from_numpy(channels)[None]).flatten())
        labelled += float(band(truth.band_rows, channels.shape[1], BAND_PIXELS).sum())
    assert network.head.bias is not None
    network.head.bias -= torch.cat(logits).topk(max(1, round(labelled))).values[-1]
