"""The script that `Solver` runs. It imports nothing of metaheur, so that it starts quickly.

It writes `READY` and reads one pickled job. It then writes pickled (bound, binaries or None)
pairs, and last a string: `SOLVED`, or what went wrong.
"""

from __future__ import annotations

import math
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

READY = b"ready"
SOLVED = "Optimal"


def load(arrays: dict[str, Any]) -> Any:
    """A silent HiGHS that holds the model of `Model.arrays`."""
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    costs, lower, values = arrays["costs"], arrays["lower"], arrays["values"]
    binary = np.arange(len(costs)) < arrays["binaries"]
    highs.passModel(
        *(len(costs), len(lower), len(values)),
        *(int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0),
        *(costs, np.zeros(len(costs)), np.where(binary, 1.0, np.inf)),
        *(lower, arrays["upper"]),
        *(arrays["starts"], arrays["rows"], values),
        binary.astype(np.int32),
    )
    return highs


def solve(
    arrays: dict[str, Any], options: dict[str, Any], start: Any, send: Callable[[object], None]
) -> None:
    highs, count, proved = load(arrays), arrays["binaries"], -math.inf
    arrays.clear()
    for name, value in options.items():
        highs.setOptionValue(name, value)
    if start is not None:  # HiGHS finds the flows for the binaries itself.
        highs.setSolution(count, np.arange(count, dtype=np.int32), start.astype(np.float64))

    def on_solution(event: Any) -> None:
        send((proved, np.asarray(event.data_out.mip_solution[:count]) > 0.5))

    def on_pause(event: Any) -> None:
        nonlocal proved
        if event.data_out.mip_dual_bound > proved:
            proved = event.data_out.mip_dual_bound
            send((proved, None))

    highs.cbMipImprovingSolution.subscribe(on_solution)
    highs.cbMipInterrupt.subscribe(on_pause)
    highs.run()
    status = highs.modelStatusToString(highs.getModelStatus())
    if status == SOLVED:
        binaries = np.asarray(highs.getSolution().col_value[:count]) > 0.5
        send((highs.getInfo().mip_dual_bound, binaries))
    send(status)


def main() -> None:
    # A terminal or a scheduler signals the whole group; the parent ends the run in order.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever HiGHS prints must stay out of the messages.

    def send(message: object) -> None:
        output.write(pickle.dumps(message))
        output.flush()

    def die_with_parent() -> None:
        os.read(0, 1)
        os._exit(1)

    import highspy  # noqa: F401 - loaded before READY, which is off the run's clock

    output.write(READY)
    output.flush()
    try:
        arrays, options, start = pickle.load(sys.stdin.buffer)
        threading.Thread(target=die_with_parent, daemon=True).start()
        solve(arrays, options, start, send)
    except MemoryError:
        send("it ran out of memory")
    except (EOFError, BrokenPipeError, pickle.UnpicklingError):
        os._exit(1)  # The parent is gone.


if __name__ == "__main__":
    main()
