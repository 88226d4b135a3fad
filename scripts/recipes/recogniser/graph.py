"""Builds an ONNX graph node by node. PyTorch's exporter gives twice the nodes, which run and load half as fast."""

import numpy as np
import onnx
from onnx import TensorProto, helper, numpy_helper

RUNTIME_DOMAIN = "com.microsoft"
RUNTIME_OPERATORS = {"DynamicQuantizeMatMul", "Gelu", "MultiHeadAttention", "QuickGelu"}
# Without VNNI, an x86 processor's sums of products overflow unless the weights keep to 7 bits.
LARGEST_WEIGHT = 63
TO_THE_END = 2**62

Value = str | np.ndarray | list[int] | float
"""A tensor's name, or a constant."""
Attribute = int | float | str | list[int]


class Graph:
    def __init__(self) -> None:
        self.nodes: list[onnx.NodeProto] = []
        self.tensors: dict[str, TensorProto] = {}

    def store(self, name: str, array: np.ndarray) -> str:
        self.tensors[name] = numpy_helper.from_array(array.astype(np.float32) if array.dtype == float else array, name)
        return name

    def name_of(self, value: Value) -> str:
        if isinstance(value, str):
            return value
        return self.store(f"c{len(self.tensors)}" if isinstance(value, np.ndarray) else repr(value), np.asarray(value))

    def several(self, count: int, operator: str, *inputs: Value, **attributes: Attribute) -> list[str]:
        outputs = [f"{operator}{len(self.nodes)}.{index}" for index in range(count)]
        domain = RUNTIME_DOMAIN if operator in RUNTIME_OPERATORS else ""
        names = [self.name_of(value) for value in inputs]
        self.nodes.append(helper.make_node(operator, names, outputs, outputs[0], domain=domain))
        self.nodes[-1].attribute.extend(helper.make_attribute(*entry) for entry in attributes.items())
        return outputs

    def __call__(self, operator: str, *inputs: Value, **attributes: Attribute) -> str:
        return self.several(1, operator, *inputs, **attributes)[0]

    def linear(self, x: str, name: str, weight: np.ndarray, bias: np.ndarray) -> str:
        """In int8, with a scale for each output. `weight` is outputs by inputs."""
        scale = np.abs(weight).max(1).clip(min=1e-12) / LARGEST_WEIGHT
        stored = self.store(f"{name}.weight", np.round(weight.T / scale).astype(np.int8))
        scales, biases = self.store(f"{name}.scale", scale), self.store(f"{name}.bias", bias)
        return self("DynamicQuantizeMatMul", x, stored, scales, "", biases)

    def windows(self, x: str, size: int, stride: int = 1, dilation: int = 1) -> str:
        """[frames, width] into each centred window's frames side by side, so that a convolution is a matrix product."""
        reach = dilation * (size - 1)
        padded = self("Pad", x, [reach // 2, 0, reach // 2, 0])
        starts = range(0, reach + 1, dilation)
        return self(
            "Concat", *(self("Slice", padded, [s], [s - reach or TO_THE_END], [0], [stride]) for s in starts), axis=1
        )

    def serialised(self, input_name: str, outputs: dict[str, str]) -> bytes:
        """For one input of any length, and outputs of [frames, width]."""
        self.nodes += [helper.make_node("Flatten", [value], [name], name, axis=-1) for name, value in outputs.items()]
        graph = helper.make_graph(
            self.nodes,
            "recogniser",
            [helper.make_tensor_value_info(input_name, TensorProto.FLOAT, [input_name])],
            [helper.make_tensor_value_info(name, TensorProto.FLOAT, ["frames", None]) for name in outputs],
            list(self.tensors.values()),
        )
        versions = [helper.make_opsetid("", 17), helper.make_opsetid(RUNTIME_DOMAIN, 1)]
        return bytes(helper.make_model(graph, opset_imports=versions, ir_version=8).SerializeToString())


def read_weights(model: onnx.ModelProto) -> dict[str, np.ndarray]:
    """Every stored tensor in float32, with those of `Graph.linear` as they were given to it, but rounded."""
    stored = {t.name.removesuffix(".half"): numpy_helper.to_array(t) for t in model.graph.initializer}
    for name, array in stored.items():
        if array.dtype == np.int8:
            stored[name] = (array * stored[name.removesuffix("weight") + "scale"]).T
    return {name: array.astype(np.float32) for name, array in stored.items()}
