"""Random numbers for kernels. Each path owns a stream: xoshiro256++ (Blackman and Vigna 2021).

numpy's generators take tens of microseconds to seed, longer than many whole paths.
"""

import math

import numpy as np
from numpy.typing import NDArray

from zika_dash.engine.native import Floats, inlined, jit

Stream = NDArray[np.uint64]
Words = tuple[np.uint64, np.uint64, np.uint64, np.uint64]
u64 = np.uint64


@inlined
def _scramble(z: np.uint64) -> np.uint64:
    z = (z ^ (z >> u64(30))) * u64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> u64(27))) * u64(0x94D049BB133111EB)
    return z ^ (z >> u64(31))


@jit
def start_stream(stream: Stream, seed: int, path: int) -> None:
    """Set the four words of `stream` from the seed and the path's index alone, by SplitMix64."""
    key = _scramble(u64(seed) + u64(0x9E3779B97F4A7C15))
    for word in range(4):
        stream[word] = _scramble(key + u64(4 * path + word + 1) * u64(0x9E3779B97F4A7C15))


@inlined
def _advance(words: Words) -> tuple[np.uint64, Words]:
    a, b, c, d = words
    bits = (((a + d) << u64(23)) | ((a + d) >> u64(41))) + a
    c ^= a
    d ^= b
    return bits, (a ^ d, b ^ c, c ^ (b << u64(17)), (d << u64(45)) | (d >> u64(19)))


@inlined
def _load(stream: Stream) -> Words:
    return stream[0], stream[1], stream[2], stream[3]


@inlined
def _store(stream: Stream, words: Words) -> None:
    stream[0], stream[1], stream[2], stream[3] = words


@inlined
def _unit(bits: np.uint64) -> float:
    """Strictly between 0 and 1, from the top 52 bits."""
    return float((np.int64(bits >> u64(12)) + 0.5) * 2.0**-52)


@inlined
def _bits(stream: Stream) -> np.uint64:
    bits, words = _advance(_load(stream))
    _store(stream, words)
    return bits


@inlined
def uniform(stream: Stream) -> float:
    return _unit(_bits(stream))


def _ziggurat_edges() -> Floats:
    """The widths of 256 layers of equal area under exp(-x) (Marsaglia and Tsang 2000)."""
    base = 7.69711747013105
    area = (base + 1) * math.exp(-base)
    edges = [base + 1, base]
    while len(edges) < 256:
        edges.append(-math.log(math.exp(-edges[-1]) + area / edges[-1]))
    return np.array([*edges, 0.0])


_EDGES = _ziggurat_edges()
_HEIGHTS = np.exp(-_EDGES)


@jit
def _exponential_from(stream: Stream, bits: np.uint64) -> float:
    while True:
        layer = np.int64(bits & u64(255))
        x: float = _unit(bits) * _EDGES[layer]
        if x < _EDGES[layer + 1]:
            return x
        if layer == 0:
            return float(_EDGES[1] - math.log(uniform(stream)))
        low, high = _HEIGHTS[layer], _HEIGHTS[layer + 1]
        if low + uniform(stream) * (high - low) < math.exp(-x):
            return x
        bits = _bits(stream)


@inlined
def exponential(stream: Stream) -> float:
    return _exponential_from(stream, _bits(stream))


@jit
def refill(stream: Stream, draws: Floats) -> None:
    """Fill with pairs for Gillespie's method: an exponential wait, then a uniform pick.

    The stream stays in registers, except for the one wait in fifty that needs a second look.
    """
    words = _load(stream)
    for i in range(len(draws) // 2):
        bits, words = _advance(words)
        layer = np.int64(bits & u64(255))
        wait = _unit(bits) * _EDGES[layer]
        if wait >= _EDGES[layer + 1]:
            _store(stream, words)
            wait = _exponential_from(stream, bits)
            words = _load(stream)
        bits, words = _advance(words)
        draws[2 * i], draws[2 * i + 1] = wait, _unit(bits)
    _store(stream, words)


@jit
def poisson(stream: Stream, mean: float) -> float:
    """By inversion for a small mean, else by transformed rejection (Hörmann 1993)."""
    if not mean > 0:
        return 0.0
    if mean < 10:
        k, term, u = 0.0, math.exp(-mean), uniform(stream)
        while u > term > 0:
            u -= term
            k += 1
            term *= mean / k
        return k
    b = 0.931 + 2.53 * math.sqrt(mean)
    a = -0.059 + 0.02483 * b
    while True:
        u, v = uniform(stream) - 0.5, uniform(stream)
        edge = 0.5 - abs(u)
        k = float(np.floor((2 * a / edge + b) * u + mean + 0.43))
        if edge >= 0.07 and v <= 0.9277 - 3.6224 / (b - 2):
            return k
        if k >= 0 and (edge >= 0.013 or v <= edge):
            hat = v * (1.1239 + 1.1328 / (b - 3.4)) / (a / (edge * edge) + b)
            if not math.log(hat) > k * math.log(mean) - mean - math.lgamma(k + 1):
                return k


@jit
def erlang(stream: Stream, stages: int) -> float:
    """The sum of `stages` exponentials; for many, by Marsaglia and Tsang's gamma method."""
    if stages <= 12:
        total = 0.0
        for _stage in range(stages):
            total += exponential(stream)
        return total
    d = stages - 1 / 3
    while True:
        normal = math.sqrt(2 * exponential(stream)) * math.cos(2 * math.pi * uniform(stream))
        v = (1 + normal / math.sqrt(9 * d)) ** 3
        if v > 0 and -exponential(stream) < normal * normal / 2 + d * (1 - v + math.log(v)):
            return d * v
