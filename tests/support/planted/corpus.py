from collections.abc import Callable
from typing import NamedTuple


class Entry(NamedTuple):
    cls: type
    check: Callable
    law: str | None = None
    slow: bool = False  # It compiles, or needs a large instance.

    @property
    def name(self):
        return self.cls.__name__

    def __call__(self, **options):
        return self.check(self.cls, **options)


BUGS, SOUND = [], []


def sound(check, slow=False):
    """Register a sound part, with the check for it and for the classes derived from it."""

    def register(cls):
        SOUND.append(Entry(cls, check, slow=slow))
        return cls

    return register


def also_sound(cls):
    SOUND.append(twin_of(cls)._replace(cls=cls))
    return cls


def breaks(law, slow=False):
    """Register a bug. Its twin is the nearest sound class that it derives from."""

    def register(cls):
        twin = twin_of(cls)
        BUGS.append(Entry(cls, twin.check, law, slow or twin.slow))
        return cls

    return register


def twin_of(cls):
    return next(entry for base in cls.__mro__ for entry in SOUND if entry.cls is base)
