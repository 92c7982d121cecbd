"""The processor time of each process of a run, where all of them can read it."""

from __future__ import annotations

import struct
from multiprocessing.shared_memory import SharedMemory
from typing import Any


class Meters:
    """One meter for each process, which only that one sets. It pickles by its name."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._memory: Any = SharedMemory(create=True, size=8 * count)

    def read(self) -> tuple[float, ...]:
        return struct.unpack_from(f"{self._count}d", self._memory.buf)

    def set(self, place: int, seconds: float) -> None:
        # In one copy: `pack_into` clears the place first, and another process may see that.
        self._memory.buf[8 * place : 8 * place + 8] = struct.pack("d", seconds)

    def seal(self) -> None:
        """Admit no other process, so that the memory goes with the last that has it."""
        self._memory.unlink()
