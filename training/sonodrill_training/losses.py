"""What training minimises."""

import torch
from torch import Tensor

# The band is so small a part of an image that its mean cross-entropy needs this to match the other terms.
CROSS_ENTROPY_WEIGHT = 20.0
CENTROID_WEIGHT_PER_PIXEL = 0.3

# Below this, a probability would soon round to zero.
LOWEST_LOGIT = -40.0


def overlap(logits: Tensor, target: Tensor) -> Tensor:
    """Returns cross-entropy plus Dice loss, for targets from 0 to 1."""
    logits = logits.clamp(min=LOWEST_LOGIT)
    found = logits.sigmoid()
    dice = 1 - (2 * (found * target).sum() + 1) / (found.sum() + target.sum() + 1)
    # -t·ln p - (1 - t)·ln(1 - p) = (1 - t)·x - ln p, which is several times quicker than the library's.
    return CROSS_ENTROPY_WEIGHT * ((1 - target) * logits - found.log()).mean() + dice


def centroid(logits: Tensor, rows: Tensor, band_pixels: float) -> Tensor:
    """Penalises the distance on each labelled scan line from the found band's centroid to the true one."""
    reach = round(band_pixels)
    centres = rows.nan_to_num(-1.0)[:, None, :]
    labelled = (centres >= reach) & (centres <= logits.shape[1] - 1 - reach)
    steps = torch.arange(-reach, reach + 1, device=logits.device)[:, None]
    window = (centres.round().long() + steps).clamp(0, logits.shape[1] - 1)
    found = logits.gather(1, window).sigmoid()
    # With a gradient through the divisor, the network could lower the loss by finding less.
    offsets = (found * (window - centres)).sum(1, keepdim=True) / found.sum(1, keepdim=True).detach().clamp(min=2)
    return CENTROID_WEIGHT_PER_PIXEL * (offsets.abs() * labelled).sum() / labelled.sum().clamp(min=1)
