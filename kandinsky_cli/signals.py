"""Ctrl-C, SIGTERM and SIGHUP all unwind the command, so that its scratch files are removed."""

import os
import signal
import threading
import time
from types import FrameType
from typing import Any, Self

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP")
# Seconds for tidying up. `timeout` signals twice, and so do impatient users.
_PATIENCE = 2.0


class Interruption:
    """Within ``with``, a first signal raises ``KeyboardInterrupt`` and a late second kills."""

    def __init__(self) -> None:
        self.number: int | None = None
        """The signal that came, if any. An import that it cuts short may raise anything."""
        self._at, self._process = 0.0, os.getpid()
        self._before: dict[int, Any] = {}

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            for number in (getattr(signal, name) for name in _NAMES if hasattr(signal, name)):
                # A signal that is ignored, as under nohup, stays so.
                if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
                    self._before[number] = signal.signal(number, self._receive)
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._before.items():
            signal.signal(number, handler)

    def _receive(self, number: int, _: FrameType | None) -> None:
        if self.number is None:
            self.number, self._at = number, time.monotonic()
            if os.getpid() != self._process:  # a forked worker leaves the talking to its parent
                raise SystemExit(128 + number)
            raise KeyboardInterrupt
        if time.monotonic() - self._at > _PATIENCE:
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)
