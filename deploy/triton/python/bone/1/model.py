"""Runs the model.onnx beside this file, for a Triton that has no ONNX Runtime backend."""

from pathlib import Path
from typing import Any

import numpy as np
import onnxruntime  # type: ignore[import-not-found,import-untyped,unused-ignore]
import triton_python_backend_utils as triton  # type: ignore[import-not-found]


class TritonPythonModel:
    """Triton looks this class and its methods up by name."""

    def initialize(self, _arguments: dict[str, str]) -> None:
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        options.use_deterministic_compute = True
        self.session = onnxruntime.InferenceSession(
            Path(__file__).with_name("model.onnx"),
            options,
            providers=["CPUExecutionProvider"],
        )
        wants_neighbours = self.session.get_inputs()[0].shape[1] in (3, "neighbours")
        self.channels = slice(0, 3) if wants_neighbours else slice(1, 2)

    def execute(self, requests: list[Any]) -> list[Any]:
        responses = []
        for request in requests:
            images = triton.get_input_tensor_by_name(request, "image").as_numpy()
            # Image by image, so that the layers stay in the cache.
            bone = [self.session.run(["bone"], {"image": i[None, self.channels]})[0] for i in images]
            output = triton.Tensor("bone", np.concatenate(bone))
            responses.append(triton.InferenceResponse([output]))
        return responses
