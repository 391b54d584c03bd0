"""How long work tells whoever is listening what it is doing. By default nobody is."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class Listener:
    """Override either method, and install the listener with `listening`."""

    def route(self, description: str) -> None:
        """The engine has chosen how to compute something."""

    def advance(self, task: str, done: int, total: int | None) -> None:
        """A task has reached `done` of `total`."""


_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """Send the progress of the calls in this block to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def route(description: str) -> None:
    if listener := _listener.get():
        listener.route(description)


def advance(task: str, done: int, total: int | None) -> None:
    if listener := _listener.get():
        listener.advance(task, done, total)
