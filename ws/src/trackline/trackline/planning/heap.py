"""A binary min-heap in arrays that the caller owns."""

from typing import NamedTuple

import numpy as np

from trackline.compiled import Floats, Ints, kernel


class Heap(NamedTuple):
    keys: Floats
    items: Ints
    size: Ints  # one element


def make_heap(capacity: int) -> Heap:
    return Heap(np.empty(capacity), np.empty(capacity, np.int64), np.zeros(1, np.int64))


@kernel
def push(heap: Heap, key: float, item: int) -> None:
    """A full heap drops the item."""
    place = heap.size[0]
    if place == len(heap.keys):
        return
    heap.size[0] += 1
    while place > 0 and heap.keys[(place - 1) // 2] > key:
        parent = (place - 1) // 2
        heap.keys[place], heap.items[place] = heap.keys[parent], heap.items[parent]
        place = parent
    heap.keys[place], heap.items[place] = key, item


@kernel
def pop(heap: Heap) -> int:
    """The item with the least key, or -1."""
    if heap.size[0] == 0:
        return -1
    least = heap.items[0]
    heap.size[0] -= 1
    size = heap.size[0]
    key, item, place = heap.keys[size], heap.items[size], 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and heap.keys[child + 1] < heap.keys[child]:
            child += 1
        if heap.keys[child] >= key:
            break
        heap.keys[place], heap.items[place] = heap.keys[child], heap.items[child]
        place = child
    heap.keys[place], heap.items[place] = key, item
    return int(least)
