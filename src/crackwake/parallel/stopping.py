"""Turning SIGTERM and Ctrl-C into a request that work answers where it can save itself."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from crackwake.errors import AnalysisError

# SIGBREAK is Ctrl-Break on Windows.
SIGNALS = tuple(getattr(signal, name) for name in ("SIGTERM", "SIGINT", "SIGBREAK") if hasattr(signal, name))
RESUME = "Run the same command again to resume."


class StoppedError(AnalysisError):
    """A signal ended the work early. What was done is kept, and the same call goes on from there."""

    def __init__(self, message: str = f"stopped by a signal. {RESUME}") -> None:
        super().__init__(message)


@dataclass
class Stop:
    """This process's request to stop.

    Attributes
    ----------
    patient
        If false, Ctrl-C after a request raises KeyboardInterrupt. Launchers repeat signals, so ranks are patient.
    from_elsewhere
        Whether another process has asked, by some means other than a signal.
    """

    requested: bool = False
    patient: bool = False
    from_elsewhere: Callable[[], bool] | None = None
    _abandoning: set[int] = field(default_factory=set)

    @property
    def _abandon(self) -> bool:
        """Each thread has its own, so that one cannot make another lose its work."""
        return threading.get_ident() in self._abandoning

    @_abandon.setter
    def _abandon(self, abandon: bool) -> None:
        (self._abandoning.add if abandon else self._abandoning.discard)(threading.get_ident())

    @contextmanager
    def on_signals(self) -> Iterator[None]:
        if threading.current_thread() is not threading.main_thread():
            yield  # only the main thread gets signals
            return
        heeded = [number for number in SIGNALS if signal.getsignal(number) != signal.SIG_IGN]
        earlier = {number: signal.signal(number, self._handle) for number in heeded}
        try:
            yield
        finally:
            for number, handler in earlier.items():
                signal.signal(number, handler or signal.SIG_DFL)
            self.requested = False

    @contextmanager
    def abandoning(self) -> Iterator[None]:
        """For work that has nothing to save: a request raises StoppedError at once."""
        self._abandon = True
        try:
            if stop_requested():
                raise StoppedError
            yield
        except Exception:
            # Raised inside compiled code, the error comes out as another kind.
            if stop_requested():
                raise StoppedError from None
            raise
        finally:
            self._abandon = False

    @contextmanager
    def saving(self) -> Iterator[None]:
        """For work that saves itself when asked, in the midst of work that is abandoned."""
        earlier, self._abandon = self._abandon, False
        try:
            yield
        finally:
            self._abandon = earlier

    def _handle(self, number: int, _frame: object) -> None:
        if number == signal.SIGINT and self.requested and not self.patient:
            raise KeyboardInterrupt
        self.requested = True
        if self._abandon:
            self._abandon = False
            raise StoppedError


STOP = Stop()


def stop_requested() -> bool:
    return STOP.requested or bool(STOP.from_elsewhere and STOP.from_elsewhere())
