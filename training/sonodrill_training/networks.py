"""The two networks. Each maps a slice between its neighbours, [batch, 3, height, width], to logits [batch, 1, …]."""

from itertools import pairwise
from pathlib import Path

import onnx
import segmentation_models_pytorch as smp
import torch
from google.protobuf.message import DecodeError
from onnx import numpy_helper
from torch import Tensor, nn
from torch.nn import functional

from .images import BadInputError

ENCODER = "tu-resnet18.a1_in1k"
MEAN_BRIGHTNESS = 0.35
BRIGHTNESS_SPREAD = 0.25

# The band covers about 2 % of an image.
PRIOR_LOGIT = -4.0

# By this name of its channels' axis, the segmentation service knows that a network wants the neighbouring slices.
NEIGHBOURS = "neighbours"


class Fpn(nn.Module):
    """The paper's feature pyramid network on a ResNet-18. It looks at the slice alone."""

    def __init__(self, *, pretrained: bool) -> None:
        super().__init__()
        self.body = smp.FPN(ENCODER, encoder_weights=pretrained or None, in_channels=1, decoder_dropout=0.0)
        # The library aligns the corners, which would shift the top and bottom rows by 1.5 pixels.
        self.body.segmentation_head[1] = nn.Upsample(scale_factor=4, mode="bilinear", align_corners=False)
        nn.init.zeros_(self.body.segmentation_head[0].weight)
        nn.init.constant_(self.body.segmentation_head[0].bias, PRIOR_LOGIT)

    def forward(self, image: Tensor) -> Tensor:
        features = self.body.encoder((image.expand(-1, 3, -1, -1)[:, 1:2] - MEAN_BRIGHTNESS) / BRIGHTNESS_SPREAD)
        logits: Tensor = self.body.segmentation_head(self.body.decoder(features))
        return logits


Pair = tuple[int, int]


def _convolution(inputs: int, outputs: int, kernel: Pair = (3, 3), stride: Pair = (1, 1)) -> nn.Sequential:
    padding = ((kernel[0] - stride[0] + 1) // 2, (kernel[1] - stride[1] + 1) // 2)
    return nn.Sequential(nn.Conv2d(inputs, outputs, kernel, stride, padding, bias=False), nn.BatchNorm2d(outputs))


def _layer(inputs: int, outputs: int, kernel: Pair = (3, 3), stride: Pair = (2, 2)) -> nn.Sequential:
    return _convolution(inputs, outputs, kernel, stride).append(nn.ReLU(inplace=True))


class _Residual(nn.Module):
    def __init__(self, channels: int, kernel: Pair = (3, 3)) -> None:
        super().__init__()
        self.change = _convolution(channels, channels, kernel)

    def forward(self, features: Tensor) -> Tensor:
        return functional.relu(features + self.change(features))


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
                nn.Sequential(_layer(3, a, (6, 4), (self.CELL, self.CELL)), _Residual(a)),
                nn.Sequential(_layer(a, b), _Residual(b, (7, 1))),
                nn.Sequential(_layer(b, c), _Residual(c, (5, 1)), _Residual(c)),
                nn.Sequential(_layer(c, d), _Residual(d, (5, 1)), _Residual(d)),
            ]
        )
        self.up = nn.ModuleList(_convolution(coarse, fine, (1, 1)) for coarse, fine in pairwise(self.CHANNELS[::-1]))
        self.merge = nn.ModuleList([_Residual(c, (1, 3)), _Residual(b), _Residual(a)])
        self.head = nn.Conv2d(a, self.CELL**2, (3, 1), padding=(1, 0))
        assert self.head.bias is not None
        nn.init.zeros_(self.head.weight)
        nn.init.constant_(self.head.bias, PRIOR_LOGIT)

    def forward(self, image: Tensor) -> Tensor:
        # A caller without neighbours sends one channel, which then stands for all three.
        features = image.expand(-1, 3, -1, -1)
        scales = []
        for stage in self.down:
            features = stage(features)
            scales.append(features)
        for up, merge, finer in zip(self.up, self.merge, reversed(scales[:-1]), strict=True):
            features = merge(functional.relu(finer + functional.interpolate(up(features), scale_factor=2.0)))
        # In bfloat16, a logit would be too coarse to place the surface between pixels.
        with torch.autocast(image.device.type, enabled=False):
            return functional.pixel_shuffle(self.head(features.float()), self.CELL)


def export(network: nn.Module, file: Path, *, neighbours: bool = True) -> None:
    """Writes ONNX with input `image` and output `bone`, in probabilities; batch, height and width are free."""
    draft = file.with_suffix(".draft")
    axes = {0: "batch", 2: "height", 3: "width"}
    torch.onnx.export(
        nn.Sequential(network, nn.Sigmoid()).cpu().eval(),
        (torch.zeros(1, 1, 64, 96),),
        draft,
        input_names=["image"],
        output_names=["bone"],
        dynamic_axes={
            "image": axes | ({1: NEIGHBOURS} if neighbours and isinstance(network, Compact) else {}),
            "bone": axes,
        },
        opset_version=17,
        # The newer exporter stores stack traces, and with them the paths of the machine.
        dynamo=False,
    )
    model = onnx.load(draft)
    model.graph.output[0].type.CopyFrom(model.graph.input[0].type)
    model.graph.output[0].type.tensor_type.shape.dim[1].dim_value = 1
    onnx.checker.check_model(model, full_check=True)
    onnx.save(model, draft)
    draft.replace(file)


@torch.no_grad()
def load(file: Path) -> Compact:
    """Undoes `export`. The batch statistics are part of the weights there, so train the result with fixed ones."""
    network = Compact().eval()
    layers: list[nn.Module] = []
    hooks = [
        layer.register_forward_hook(lambda called, _input, _output: layers.append(called))
        for layer in network.modules()
        if isinstance(layer, nn.Conv2d | nn.BatchNorm2d)
    ]
    network(torch.zeros(1, 1, 32, 32))
    for hook in hooks:
        hook.remove()
    try:
        graph = onnx.load(file).graph
        tensors = {tensor.name: torch.tensor(numpy_helper.to_array(tensor)) for tensor in graph.initializer}
        stored = [[tensors[name] for name in node.input[1:]] for node in graph.node if node.op_type == "Conv"]
        pairs = [pair for pair in pairwise([*layers, network.head]) if isinstance(pair[0], nn.Conv2d)]
        for (convolution, following), (weight, bias) in zip(pairs, stored, strict=True):
            convolution.load_state_dict({"weight": weight}, strict=False)
            following.load_state_dict({"bias": bias}, strict=False)
            if isinstance(following, nn.BatchNorm2d) and following.running_var is not None:
                following.running_var.fill_(1 - following.eps)
    except (DecodeError, KeyError, ValueError, RuntimeError) as error:
        raise BadInputError(f"{file}: is not this release's compact network. Start from the shipped one.") from error
    return network
