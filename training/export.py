"""Writes the network as the ONNX file that the library embeds."""

import functools
from pathlib import Path

import numpy as np
import onnx
from onnx import helper, numpy_helper
from torch import Tensor, nn

from .arrays import Array
from .network import INPUTS, OUTPUTS, Block, Doubling, Network

# Rises when the inputs or outputs change their meaning. PriorNetwork.cs checks it.
FORMAT_VERSION = 1
OPSET, IR_VERSION = 13, 8


class _Graph:
    """Nodes in which z is the batch axis, so that each 3D convolution is a sum of 2D ones.

    ONNX Runtime has fast kernels only for those. Values are named by strings, and have the axes z, channel, y, x.
    """

    def __init__(self) -> None:
        self.nodes: list[onnx.NodeProto] = []
        self.constants: list[onnx.TensorProto] = []

    def node(self, kind: str, *inputs: str, **attributes: object) -> str:
        name = f"value{len(self.nodes)}"
        self.nodes.append(helper.make_node(kind, inputs, [name], **attributes))
        return name

    def constant(self, values: Array) -> str:
        self.constants.append(numpy_helper.from_array(values, f"constant{len(self.constants)}"))
        return str(self.constants[-1].name)

    def integers(self, *values: int) -> str:
        return self.constant(np.array(values, "i8"))

    def weights(self, values: Tensor) -> str:
        """Stored in half precision, which halves the file."""
        return self.node("Cast", self.constant(values.detach().numpy().astype("f2")), to=onnx.TensorProto.FLOAT)

    def layer(self, module: nn.Module, x: str) -> str:
        if isinstance(module, nn.Conv3d):
            return self._convolution(module, x)
        if isinstance(module, Block):
            return self.node("Add", x, self.layer(module.outer, self.node("Relu", self.layer(module.inner, x))))
        if isinstance(module, Doubling):
            return self._doubling(module.spread, x)
        for child in module.children():
            x = self.layer(child, x)
        return x

    def _convolution(self, module: nn.Conv3d, x: str) -> str:
        size, stride, pad = module.kernel_size[0], module.stride[0], int(module.padding[0])
        padded = self.node("Pad", x, self.integers(pad, 0, 0, 0, pad, 0, 0, 0)) if pad else x
        terms = []
        for offset in range(size):
            end = offset + 1 - size or np.iinfo("i8").max
            planes = self.node("Slice", padded, *(self.integers(value) for value in (offset, end, 0, stride)))
            bias = [self.weights(module.bias)] if module.bias is not None and offset == 0 else []
            kernel = self.weights(module.weight[:, :, offset])
            terms.append(self.node("Conv", planes, kernel, *bias, pads=[pad] * 4, strides=[stride] * 2))
        return functools.reduce(lambda total, term: self.node("Add", total, term), terms)

    def _doubling(self, spread: nn.Conv3d, x: str) -> str:
        """Channels are put in the order z, y, x, child, which makes the doubling of z a mere change of shape."""
        assert spread.bias is not None
        width = spread.out_channels // 8
        order = np.arange(8 * width).reshape(width, 8).T.ravel().tolist()
        children = self.node("Conv", x, self.weights(spread.weight[order, :, 0]), self.weights(spread.bias[order]))
        planes = self.node("Reshape", children, self.integers(-1, 4 * width, 0, 0))
        return self.node("DepthToSpace", planes, blocksize=2)


def export(network: Network, path: Path) -> None:
    """The graph follows Network.forward. It maps 1 x 4 x Z x Y x X values to 1 x 2 x Z x Y x X."""
    graph = _Graph()
    planes = graph.node("Transpose", graph.node("Squeeze", "maps", graph.integers(0)), perm=[1, 0, 2, 3])
    fine = graph.node("Relu", graph.layer(network.first, planes))
    middle = graph.layer(network.down, fine)
    risen = graph.layer(network.up, graph.node("Add", middle, graph.layer(network.coarse, middle)))
    last = graph.layer(network.last, graph.node("Relu", graph.layer(network.mix, graph.node("Add", fine, risen))))
    result = graph.node("Unsqueeze", graph.node("Transpose", last, perm=[1, 0, 2, 3]), graph.integers(0))

    def ends(name: str, channels: int) -> list[onnx.ValueInfoProto]:
        return [helper.make_tensor_value_info(name, onnx.TensorProto.FLOAT, [1, channels, "z", "y", "x"])]

    model = helper.make_model(
        helper.make_graph(graph.nodes, "prior", ends("maps", INPUTS), ends(result, OUTPUTS), graph.constants),
        opset_imports=[helper.make_opsetid("", OPSET)],
        ir_version=IR_VERSION,
        model_version=FORMAT_VERSION,
        producer_name="FusionBridge",
    )
    onnx.checker.check_model(model)
    path.with_suffix(".partial").write_bytes(model.SerializeToString())
    path.with_suffix(".partial").replace(path)
