"""Results kept in flask-caching, as plain bytes under a hash of what they depend on."""

import hashlib
import json
import math
import threading
from collections.abc import Callable
from functools import cache
from typing import Any, Self

import numpy as np
from cachetools import TTLCache
from flask import Flask
from flask_caching import Cache
from flask_caching.backends.base import BaseCache

from zika_dash.engine.native import Floats
from zika_dash.resources import PACKAGE

Arrays = dict[str, Floats]

LIFETIME = 3600  # seconds
MEGABYTES = 64


class Memory(BaseCache):
    """A backend that counts bytes; flask-caching's own count entries, and pickle them."""

    def __init__(self, size: int) -> None:
        super().__init__(LIFETIME)
        self._lock = threading.Lock()
        self._items: TTLCache[str, bytes] = TTLCache(size, LIFETIME, getsizeof=_footprint)

    @classmethod
    def factory(cls, _app: Flask, config: dict[str, Any], _args: Any, _kwargs: Any) -> Self:
        return cls(config["CACHE_BYTES"])

    def get(self, key: str) -> bytes | None:
        with self._lock:
            return self._items.get(key)

    def set(self, key: str, value: bytes, timeout: Any = None) -> bool:  # noqa: ARG002
        with self._lock:
            if fits := _footprint(value) <= self._items.maxsize / 4:
                self._items[key] = value
            return fits


def _footprint(value: bytes) -> int:
    return len(value) + 500  # the key, and the bookkeeping


class Store:
    def __init__(self, server: Flask) -> None:
        config = {"CACHE_TYPE": f"{__name__}.Memory", "CACHE_BYTES": MEGABYTES * 2**20}
        self._cache = Cache(server, config=config, with_jinja2_ext=False)

    def peek(self, key: str) -> Arrays | None:
        packed = self._cache.get(key)
        return None if packed is None else unpack(packed)

    def fetch(self, key: str, compute: Callable[[], Arrays]) -> Arrays:
        if (arrays := self.peek(key)) is None:
            arrays = compute()
            self._cache.set(key, pack(arrays), timeout=LIFETIME)
        return arrays


def key_for(*parts: object) -> str:
    """A hash of values that JSON can hold, arrays in full, and the version of the code."""
    text = json.dumps([_code_version(), parts], sort_keys=True, default=np.ndarray.tolist)
    return hashlib.sha256(text.encode()).hexdigest()


@cache
def _code_version() -> str:
    sources = b"".join(path.read_bytes() for path in sorted(PACKAGE.rglob("*.py")))
    return hashlib.sha256(sources).hexdigest()


def pack(arrays: Arrays) -> bytes:
    """A line of JSON that gives the shapes, then the numbers."""
    shapes = json.dumps({name: np.shape(array) for name, array in arrays.items()})
    numbers = (np.asarray(array, dtype="<f8").tobytes() for array in arrays.values())
    return b"".join([shapes.encode(), b"\n", *numbers])


def unpack(packed: bytes) -> Arrays:
    start = packed.index(b"\n") + 1
    arrays = {}
    for name, shape in json.loads(packed[:start]).items():
        arrays[name] = np.frombuffer(packed, "<f8", math.prod(shape), start).reshape(shape)
        start += arrays[name].nbytes
    return arrays
