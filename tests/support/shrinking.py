import contextlib

from hypothesis import Phase, settings


@contextlib.contextmanager
def no_shrinking():
    """For tests that expect the law kit to fail: shrinking would take most of their time."""
    usual = settings.get_current_profile_name()
    settings.register_profile("no-shrinking", phases=[Phase.generate])
    settings.load_profile("no-shrinking")
    try:
        yield
    finally:
        settings.load_profile(usual)
