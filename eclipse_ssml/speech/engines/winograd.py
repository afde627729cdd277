"""Convolutions with a fraction of the multiplications, and the same result (Toom and Cook; Winograd).

A convolution is a product of polynomials, so it can be worked out from their values at a few points. A tile
of 12 outputs of a kernel of 11 needs 22 points, where the direct way has 132 products. Each of those is a product
of matrices, over all the channels.
"""

from dataclasses import dataclass

import numpy as np

from eclipse_ssml.graph_builder import GraphBuilder

ROWS = 120
"""A signal's length must be a multiple of this, so that tiles fill it at every dilation."""
_LARGEST_TILE = 12
"""Rounding errors grow tenfold with every four outputs more."""


@dataclass(frozen=True)
class Signal:
    """A tensor with a row of channels for each moment. The rows stay in the order in which the tiles gave them."""

    name: str
    length: str
    """The tensor that holds the number of rows."""
    tile: int = 1
    dilation: int = 1


def convolve(graph: GraphBuilder, signal: Signal, weights: np.ndarray, dilation: int = 1) -> Signal:
    """`weights` is outputs by inputs by kernel. The signal's first and last rows go on beyond its ends."""
    outputs, inputs, kernel = weights.shape
    tile = max(size for size in range(1, _LARGEST_TILE + 1) if ROWS % (size * dilation) == 0)
    points = tile + kernel - 1
    to_points = np.linalg.inv(_powers(points, points)).T
    at_points = np.einsum("pk,oik->pio", _powers(points, kernel), weights.astype(float))
    offsets = (np.arange(points)[:, None] - kernel // 2) * dilation
    windows = rows_at(
        graph, signal, graph("Add", _tile_starts(graph, signal.length, tile, dilation), offsets)
    )
    values = graph("MatMul", to_points, graph("Reshape", windows, [points, -1]))
    products = graph("MatMul", graph("Reshape", values, [points, -1, inputs]), at_points)
    tiles = graph("MatMul", _powers(points, tile).T, graph("Reshape", products, [points, -1]))
    return Signal(graph("Reshape", tiles, [-1, outputs]), signal.length, tile, dilation)


def rows_at(graph: GraphBuilder, signal: Signal, moments: str) -> str:
    moments = graph("Clip", moments, 0, graph("Sub", signal.length, 1))
    steps = graph("Div", moments, signal.dilation)
    in_tile = graph("Mul", graph("Mod", steps, signal.tile), graph("Div", signal.length, signal.tile))
    tiles = graph(
        "Add",
        graph("Mul", graph("Div", steps, signal.tile), signal.dilation),
        graph("Mod", moments, signal.dilation),
    )
    return graph("Gather", signal.name, graph("Add", in_tile, tiles))


def tiled(graph: GraphBuilder, signal: Signal) -> Signal:
    """In the order that a convolution without dilation gives, so that the two can be added."""
    moments = graph(
        "Add", _tile_starts(graph, signal.length, _LARGEST_TILE, 1), np.arange(_LARGEST_TILE)[:, None]
    )
    return Signal(rows_at(graph, signal, graph("Reshape", moments, [-1])), signal.length, _LARGEST_TILE)


def _tile_starts(graph: GraphBuilder, length: str, tile: int, dilation: int) -> str:
    firsts = graph("Unsqueeze", graph("Range", 0, length, tile * dilation), [1])
    return graph("Reshape", graph("Add", firsts, np.arange(dilation)), [-1])


def _powers(points: int, terms: int) -> np.ndarray:
    """Each term of a polynomial at each point. Points spread evenly round a circle lose the least precision."""
    angles = (np.arange(points)[:, None] + 0.5) * np.pi / points
    return np.cos(angles) ** np.arange(terms)[::-1] * np.sin(angles) ** np.arange(terms)
