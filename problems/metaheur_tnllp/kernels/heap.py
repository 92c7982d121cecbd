"""A binary heap for Dijkstra's method. The caller keeps its size."""

from __future__ import annotations

from metaheur_tnllp.kernels.bundle import Records, record
from metaheur_tnllp.kernels.compiling import inner
from metaheur_tnllp.kernels.scalars import whole

HEAP = record("item", "key")


@inner
def begin(heap: Records, item: int) -> int:
    """Start with one item, whose key is 0; return the size."""
    heap[0].key, heap[0].item = 0.0, item
    return whole(len(heap) > 0)  # Not a literal, for which numba would compile the others again.


@inner
def push(heap: Records, size: int, key: float, item: int) -> int:
    """Add an item; return the new size."""
    at = size
    while at and heap[(at - 1) >> 1].key > key:
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at].key, heap[at].item = key, item
    return size + 1


@inner
def pop(heap: Records, size: int) -> tuple[float, int, int]:
    """The least key, its item and the new size."""
    key, item = heap[0].key, heap[0].item
    size -= 1
    at, last = 0, heap[size].key
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += child + 1 < size and heap[child + 1].key < heap[child].key
        if heap[child].key >= last:
            break
        heap[at] = heap[child]
        at = child
    heap[at] = heap[size]
    return key, item, size
