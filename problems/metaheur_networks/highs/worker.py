"""The script that `Solver` runs. It imports nothing of metaheur, so that it starts quickly.

It writes `READY` and reads one pickled job. It then writes pickled (bound, solution or None)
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
    highs.passModel(
        *(len(costs), len(lower), len(values)),
        *(int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0),
        *(costs, np.zeros(len(costs)), arrays["most"]),
        *(lower, arrays["upper"]),
        *(arrays["starts"], arrays["rows"], values),
        arrays["whole"].astype(np.int32),
    )
    return highs


def solve(
    arrays: dict[str, Any], options: dict[str, Any], start: Any, send: Callable[[object], None]
) -> None:
    highs, whole, proved = load(arrays), arrays["whole"], -math.inf
    arrays.clear()
    for name, value in options.items():
        highs.setOptionValue(name, value)
    if start is not None:  # HiGHS finds the other variables itself.
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start.astype(float))

    def rounded(values: Any) -> Any:
        return np.asarray(values)[whole].round()

    def on_solution(event: Any) -> None:
        send((proved, rounded(event.data_out.mip_solution)))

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
        send((highs.getInfo().mip_dual_bound, rounded(highs.getSolution().col_value)))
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
