"""The training loop. A step depends on its number alone, so a resumed run equals an unbroken one."""

import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.optim import AdamW, Muon, Optimizer
from tqdm import tqdm

from . import losses
from .batches import Mix
from .images import BAND_PIXELS, BadInputError, Images, band
from .networks import Compact

WARM_UP_STEPS = 40
SAVE_EVERY_SECONDS = 30
DEVICE = torch.device("cuda" if torch.cuda.is_available() else "cpu")


@dataclass(frozen=True)
class Lesson:
    """How long a network trains, on how many images a step, and for how many steps a teacher guides it."""

    steps: int
    batch: int
    teacher: nn.Module | None = None
    guided_steps: int = 0
    rate: float = 1
    """Scales the learning rates."""
    fixed_statistics: bool = False
    """Leaves the batch statistics alone, as a network needs that was loaded from ONNX."""


def fit(network: nn.Module, images: Images | Mix, lesson: Lesson, checkpoint: Path) -> None:
    """Trains a network in place, from the checkpoint if there is one."""
    mix = Mix.of(images)
    network.to(DEVICE, memory_format=torch.channels_last).train(not lesson.fixed_statistics)  # type: ignore[call-overload]
    optimisers, views = _optimisers(network)
    first = _restore(checkpoint, network, optimisers, mix.identity) if checkpoint.exists() else 0
    saved = time.monotonic()
    steps = tqdm(range(first, lesson.steps), checkpoint.stem, initial=first, total=lesson.steps, mininterval=2)
    for step in steps:
        loss = _loss(network, mix, lesson, step)
        network.zero_grad()
        loss.backward()  # type: ignore[no-untyped-call]
        nn.utils.clip_grad_norm_(network.parameters(), 2.0)
        for kernel, matrix in views:
            assert kernel.grad is not None
            matrix.grad = kernel.grad.permute(0, 2, 3, 1).flatten(1)
        for optimiser in optimisers:
            for group in optimiser.param_groups:
                group["lr"] = optimiser.defaults["lr"] * lesson.rate * _rate(step, lesson.steps)
            optimiser.step()
        steps.set_postfix(loss=f"{loss.item():.3f}", refresh=False)
        if step + 1 == lesson.steps or time.monotonic() - saved > SAVE_EVERY_SECONDS:
            _save(checkpoint, step + 1, network, optimisers, mix.identity)
            saved = time.monotonic()
    network.eval()


def _rate(step: int, steps: int) -> float:
    """Rises, holds, then falls to nothing over the last 60 % of the steps."""
    return min((step + 1) / WARM_UP_STEPS, 1, (steps - step) / (0.6 * steps))


def _loss(network: nn.Module, mix: Mix, lesson: Lesson, step: int) -> Tensor:
    pixels, rows = mix.draw(lesson.batch, np.random.default_rng([lesson.batch, step]))
    batch = torch.from_numpy(pixels).to(DEVICE, memory_format=torch.channels_last)
    target = torch.from_numpy(band(rows, pixels.shape[2], BAND_PIXELS)).to(DEVICE)
    if lesson.teacher is not None and step < lesson.guided_steps:
        with torch.no_grad():
            taught = _logits(lesson.teacher.to(DEVICE), batch).sigmoid()
        target = target.lerp(taught, 1 - step / lesson.guided_steps)
    logits = _logits(network, batch)
    centres = torch.from_numpy(rows).to(DEVICE)
    return losses.overlap(logits, target) + losses.centroid(logits, centres, BAND_PIXELS)


def _logits(network: nn.Module, batch: Tensor) -> Tensor:
    """Uses bfloat16 on hardware that has it."""
    capable = torch.cuda.is_bf16_supported() if DEVICE.type == "cuda" else torch.cpu._is_avx512_bf16_supported()
    with torch.autocast(DEVICE.type, torch.bfloat16, enabled=capable):
        logits: Tensor = network(batch)
    return logits[:, 0].float()


def _optimisers(network: nn.Module) -> tuple[list[Optimizer], list[tuple[Tensor, Tensor]]]:
    """Returns the optimisers, and each kernel that Muon trains with the matrix that shares its memory."""
    if not isinstance(network, Compact):
        return [AdamW(network.parameters(), lr=1e-3, fused=True)], []
    kernels = [p for p in network.parameters() if p.ndim == 4 and p is not network.head.weight]
    rest = [p for p in network.parameters() if all(p is not kernel for kernel in kernels)]
    matrices = [kernel.detach().permute(0, 2, 3, 1).view(len(kernel), -1) for kernel in kernels]
    optimisers = [Muon(matrices, lr=0.01, weight_decay=0.03), AdamW(rest, lr=5e-3, weight_decay=0, fused=True)]
    return optimisers, list(zip(kernels, matrices, strict=True))


def _save(checkpoint: Path, step: int, network: nn.Module, optimisers: list[Optimizer], source: object) -> None:
    draft = checkpoint.with_suffix(".draft")
    states = [optimiser.state_dict() for optimiser in optimisers]
    torch.save({"step": step, "patients": source, "network": network.state_dict(), "states": states}, draft)
    draft.replace(checkpoint)


def _restore(checkpoint: Path, network: nn.Module, optimisers: list[Optimizer], source: object) -> int:
    try:
        saved = torch.load(checkpoint, DEVICE, weights_only=True)
        network.load_state_dict(saved["network"])
        for optimiser, state in zip(optimisers, saved["states"], strict=True):
            optimiser.load_state_dict(state)
    except Exception as error:  # A damaged archive raises whatever its parser meets first.
        raise BadInputError(f"{checkpoint}: is not a checkpoint of this network. Delete it to start anew.") from error
    if saved["patients"] != source:
        raise BadInputError(f"{checkpoint}: was trained on other images. Delete it, or choose another folder.")
    return int(saved["step"])
