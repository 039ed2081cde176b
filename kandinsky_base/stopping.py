"""Work that never looks at a clock, made to stop at a deadline and at Ctrl-C.

Native code that may not listen runs in a :class:`Worker`, a process that is simply killed. Python
code of other libraries runs under :func:`enforced`. Every wait here is short and repeated, because
on Windows a long one is deaf to Ctrl-C.
"""

import ctypes
import math
import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, wait
from contextlib import ExitStack, contextmanager, suppress
from functools import wraps
from queue import Empty, SimpleQueue
from typing import Any, ParamSpec, Self, TypeVar, cast

from kandinsky_base.clock import Deadline, TimeUp
from kandinsky_base.errors import LimitError
from kandinsky_base.limits import current_limits

_P = ParamSpec("_P")
_T = TypeVar("_T")
_R = TypeVar("_R")

_TICK = 0.05
# A fresh interpreter runs none of the user's script, and finds modules where this one does.
_BOOT = (
    "import sys; sys.path[:] = sys.argv[1:]; from kandinsky_base.worker_main import main; main()"
)


class Worker:
    """A process that runs functions one after another. It starts with the first, and ends with
    ``with``. Functions, arguments and results are pickled; globals last from call to call."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._link: _Link | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def running(self) -> bool:
        """False before the first call and after a stop, when the next call starts afresh."""
        return self._link is not None

    def call(
        self,
        deadline: Deadline,
        function: Callable[..., _R],
        *args: object,
        hear: Callable[[Any], None] = lambda _: None,
    ) -> _R:
        """The result of ``function(*args)``, or its exception. ``hear`` gets what it ``tell``s.

        Raises ``TimeUp`` at the deadline and ``LimitError`` if the process dies. Any exception
        stops the process.
        """
        if not deadline.expired:
            self.start(function, *args)
        return cast(_R, self.result(deadline, hear))

    def start(self, function: Callable[..., object], *args: object) -> None:
        """The first half of ``call``, which does not wait."""
        self._link = self._link or _Link(self._name)
        self._link.requests.put((function, args, current_limits()._asdict()))

    def result(self, deadline: Deadline, hear: Callable[[Any], None] = lambda _: None) -> Any:
        try:
            while True:
                deadline.check()
                for result in self._results(hear):
                    return result
        except BaseException:
            self.stop()
            raise

    def stop(self) -> None:
        link, self._link = self._link, None
        if link is not None:
            link.close()

    def _results(self, hear: Callable[[Any], None], patience: float = _TICK) -> list[Any]:
        """The result in a list, which is empty if it has not come yet."""
        assert self._link is not None
        try:
            kind, value = self._link.replies.get(timeout=patience)
        except Empty:
            return []
        if kind == "error":
            raise value
        if kind == "news":
            hear(value)
        return [value] if kind == "result" else []


def in_workers(
    name: str, function: Callable[[_T], _R], tasks: Iterable[_T], jobs: int, deadline: Deadline
) -> Generator[_R, None, None]:
    """``function`` of each task, from ``jobs`` workers, as they finish. Close it to stop them."""
    with ExitStack() as stack:
        waiting, busy = list(tasks)[::-1], list[Worker]()
        idle = [stack.enter_context(Worker(name)) for _ in waiting[:jobs]]
        while waiting or busy:
            deadline.check()
            while waiting and idle:
                busy.append(idle.pop())
                busy[-1].start(function, waiting.pop())
            for worker in list(busy):
                for result in worker._results(lambda _: None, _TICK / 5 / jobs):
                    busy.remove(worker)
                    idle.append(worker)
                    yield result


class _Link:
    """The process, and a thread that does all the blocking reads and writes."""

    def __init__(self, name: str) -> None:
        self.requests: SimpleQueue[object] = SimpleQueue()
        self.replies: SimpleQueue[tuple[str, Any]] = SimpleQueue()
        self._name, self._closed = name, False
        self._child: Any = None
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closed = True
        self.requests.put(None)
        if self._child is not None:
            self._child.kill()
        while self._thread.is_alive():
            self._thread.join(_TICK)

    def _run(self) -> None:
        command, pipe = [sys.executable, "-P", "-c", _BOOT, *map(str, sys.path)], subprocess.PIPE
        try:
            with tempfile.TemporaryFile() as log:
                self._child = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=log)
                try:
                    self._relay()
                finally:
                    self._child.kill()
                    self._child.wait()
                    self._child.stdout.close()
                    with suppress(OSError):
                        self._child.stdin.close()
                log.seek(max(0, log.seek(0, 2) - 500))
                said = log.read().decode(errors="replace").strip().rpartition("\n")[2]
            raise LimitError(f"{self._name} {_ending(self._child.returncode, said)}")
        except OSError as error:
            self.replies.put(("error", LimitError(f"{self._name} could not start: {error}")))
        except Exception as error:
            self.replies.put(("error", error))

    def _relay(self) -> None:
        try:
            while not self._closed and (request := self.requests.get()) is not None:
                pickle.dump(request, self._child.stdin, pickle.HIGHEST_PROTOCOL)
                self._child.stdin.flush()
                kind = "news"
                while kind == "news":
                    kind, value = pickle.load(self._child.stdout)
                    self.replies.put((kind, value))
        except (EOFError, OSError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                self._child.wait(1)  # for its own status and last words


def _ending(status: int, said: str) -> str:
    if status == -9 and not said:
        return "was killed, as happens when the memory runs out"
    how = f"signal {-status}" if status < 0 else f"status {status}"
    return f"ended with {how}" + f": {said}" * bool(said)


def in_thread(work: Callable[[threading.Event], _R], watch: Callable[[], None]) -> _R:
    """For native code that heeds a request to stop, and needs no process: ``work`` is given that
    request, which is made when ``watch``, called every moment, or Ctrl-C raises an exception."""
    stop, outcome = threading.Event(), Future[_R]()

    def run() -> None:
        try:
            outcome.set_result(work(stop))
        except BaseException as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=run)
    try:
        thread.start()
        while not wait([outcome], _TICK).done:
            watch()
        return outcome.result()
    finally:
        stop.set()
        if thread.is_alive():
            thread.join(1)  # if it is slow to listen, it ends on its own


@contextmanager
def enforced(deadline: Deadline, grace: float = 0.8) -> Iterator[None]:
    """Raise ``TimeUp`` inside a block that still runs ``grace`` seconds after the deadline.

    It comes between two steps of Python, as Ctrl-C does, and in any thread.
    """
    if deadline.remaining == math.inf:
        yield
        return
    target, left, lock = threading.get_ident(), threading.Event(), threading.Lock()
    seconds, imports = min(deadline.later(grace).remaining, threading.TIMEOUT_MAX), _imports(target)
    thrown = False
    hook: Callable[[Any], object] | None = None

    def lost(report: "sys.UnraisableHookArgs") -> None:
        """Python drops an exception that lands in a finaliser, so it must be thrown again."""
        nonlocal thrown
        if report.exc_type is TimeUp and threading.get_ident() == target:
            thrown = False
        elif hook is not None:
            hook(report)

    def watch() -> None:
        nonlocal thrown, hook
        pause = seconds
        while not left.wait(pause):
            with lock:
                if not thrown and not left.is_set() and _imports(target) <= imports:
                    if hook is None:
                        hook, sys.unraisablehook = sys.unraisablehook, lost
                    thrown, throw = True, ctypes.pythonapi.PyThreadState_SetAsyncExc
                    throw(ctypes.c_ulong(target), ctypes.py_object(TimeUp))
            pause = _TICK

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        with lock:
            left.set()
        watcher.join()
        if hook is not None and sys.unraisablehook is lost:
            sys.unraisablehook = hook


def time_limited(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Run ``function`` under :func:`enforced`, by its keyword argument ``time_limit``."""

    @wraps(function)
    def limited(*args: _P.args, **options: _P.kwargs) -> _R:
        with enforced(Deadline(cast(float | None, options.get("time_limit")))):
            return function(*args, **options)

    return limited


def _imports(thread: int) -> int:
    """The depth of a thread in imports. One that is cut short can leave its package broken."""
    frame, depth = sys._current_frames().get(thread), 0
    while frame is not None:
        depth += frame.f_code.co_filename.startswith("<frozen importlib")
        frame = frame.f_back
    return depth
