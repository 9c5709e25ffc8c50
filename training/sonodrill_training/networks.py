"""The two networks. Each maps brightness [batch, 1, height, width] to logits of the same shape."""

from itertools import pairwise
from pathlib import Path

import onnx
import segmentation_models_pytorch as smp
import torch
from torch import Tensor, nn
from torch.nn import functional

ENCODER = "tu-resnet18.a1_in1k"
MEAN_BRIGHTNESS = 0.35
BRIGHTNESS_SPREAD = 0.25

# The band covers about 2 % of an image.
PRIOR_LOGIT = -4.0


class Fpn(nn.Module):
    """The paper's feature pyramid network on a ResNet-18."""

    def __init__(self, *, pretrained: bool) -> None:
        super().__init__()
        self.body = smp.FPN(ENCODER, encoder_weights=pretrained or None, in_channels=1, decoder_dropout=0.0)
        # The library aligns the corners, which would shift the top and bottom rows by 1.5 pixels.
        self.body.segmentation_head[1] = nn.Upsample(scale_factor=4, mode="bilinear", align_corners=False)
        nn.init.zeros_(self.body.segmentation_head[0].weight)
        nn.init.constant_(self.body.segmentation_head[0].bias, PRIOR_LOGIT)

    def forward(self, image: Tensor) -> Tensor:
        features = self.body.encoder((image - MEAN_BRIGHTNESS) / BRIGHTNESS_SPREAD)
        logits: Tensor = self.body.segmentation_head(self.body.decoder(features))
        return logits


def _layer(inputs: int, outputs: int, kernel: tuple[int, int] = (3, 3), stride: int = 1) -> nn.Sequential:
    padding = ((kernel[0] - stride + 1) // 2, (kernel[1] - stride + 1) // 2)
    return nn.Sequential(
        nn.Conv2d(inputs, outputs, kernel, stride, padding, bias=False),
        nn.BatchNorm2d(outputs),
        nn.ReLU(inplace=True),
    )


class Compact(nn.Module):
    """A U-Net for one CPU core.

    It works on cells of 4 x 4 pixels and predicts all 16 pixels of each. Channels come in multiples of 16, the
    block of ONNX Runtime's fastest convolution. Tall kernels at the coarse scales see the shadow under an echo.
    """

    CELL = 4
    CHANNELS = (16, 32, 48, 64)

    def __init__(self) -> None:
        super().__init__()
        a, b, c, d = self.CHANNELS
        self.down = nn.ModuleList(
            [
                nn.Sequential(_layer(1, a, (8, 6), self.CELL), _layer(a, a)),
                nn.Sequential(_layer(a, b, stride=2), _layer(b, b)),
                nn.Sequential(_layer(b, c, stride=2), _layer(c, c, (5, 3))),
                nn.Sequential(_layer(c, d, stride=2), _layer(d, d, (7, 1)), _layer(d, d)),
            ]
        )
        self.up = nn.ModuleList(
            _layer(coarse, fine, (1, 1) if coarse == d else (3, 3))
            for coarse, fine in pairwise(reversed(self.CHANNELS))
        )
        self.refine = _layer(a, a)
        self.head = nn.Conv2d(a, self.CELL**2, 1)
        assert self.head.bias is not None
        nn.init.zeros_(self.head.weight)
        nn.init.constant_(self.head.bias, PRIOR_LOGIT)

    def forward(self, image: Tensor) -> Tensor:
        scales = []
        features = image
        for stage in self.down:
            features = stage(features)
            scales.append(features)
        for stage, finer in zip(self.up, reversed(scales[:-1]), strict=True):
            features = finer + functional.interpolate(stage(features), scale_factor=2.0)
        return functional.pixel_shuffle(self.head(self.refine(features)), self.CELL)


def export(network: nn.Module, file: Path) -> None:
    """Writes ONNX with input `image` and output `bone`, in probabilities; batch, height and width are free."""
    draft = file.with_suffix(".draft")
    axes = {0: "batch", 2: "height", 3: "width"}
    torch.onnx.export(
        nn.Sequential(network, nn.Sigmoid()).cpu().eval(),
        (torch.zeros(1, 1, 64, 96),),
        draft,
        input_names=["image"],
        output_names=["bone"],
        dynamic_axes={"image": axes, "bone": axes},
        opset_version=17,
        # The newer exporter stores stack traces, and with them the paths of the machine.
        dynamo=False,
    )
    model = onnx.load(draft)
    model.graph.output[0].type.CopyFrom(model.graph.input[0].type)
    onnx.checker.check_model(model, full_check=True)
    onnx.save(model, draft)
    draft.replace(file)
