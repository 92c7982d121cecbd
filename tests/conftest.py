import gc
import signal


def pytest_configure():
    # A background job inherits an ignored Ctrl-C, on which the tests that press it would hang.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    gc.set_threshold(200_000)  # As the command does: compiling makes many objects, little garbage.
