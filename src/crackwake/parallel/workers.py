"""Handing work to local processes and MPI ranks as they come free.

The first rank only deals out work, and starts a local process to use its core: a rank that computed would keep
all the others waiting for their next task. The standard process pools are no use here, since one dead process
breaks them and they run the user's script again in each. Local workers are reached through their standard input
and output, and are told to stop in the same way, since Windows passes on no other descriptor and no signal.
"""

import _thread
import atexit
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from queue import SimpleQueue
from typing import IO, Any, Self

from crackwake.errors import AnalysisError, CrackwakeError, InputError
from crackwake.parallel.launchers import launched_tasks
from crackwake.parallel.ranks import LAUNCHER_PREFIXES, Order, enlist_ranks, pause_after
from crackwake.parallel.stopping import SIGNALS, STOP, StoppedError, stop_requested
from crackwake.parallel.tasks import ONE_THREAD, answer, attempt, packed

MAX_WORKERS = 1024
_SECONDS_BETWEEN_LOOKS = 0.1
_ANSWER = b"crackwake answers\n"  # marks each answer off from anything that Python printed as it started
_STOP = b""


class _Process:
    """A local worker. It starts with its first task, and again after it has died."""

    def __init__(self) -> None:
        self._running: subprocess.Popen | None = None
        self._reader = ThreadPoolExecutor(1)
        self.reply: Future[bytes | None] = Future()

    def give(self, task: bytes) -> None:
        if not self._running or self._running.poll() is not None:
            self.close()
            self._running = _start_process()
        self.reply = self._reader.submit(_read_answer, self._running.stdout)
        self._send(task)

    def take(self) -> tuple[Any, bool]:
        assert self._running
        if reply := self.reply.result():
            return pickle.loads(reply)
        status = self._running.wait()
        cause = f"signal {-status}, {signal.strsignal(-status)}" if status < 0 else f"exit status {status}"
        return AnalysisError(f"the worker process died ({cause}); it may have run out of memory"), False

    def stop(self) -> None:
        self._send(_STOP)

    def close(self) -> None:
        if self._running:
            with suppress(OSError), self._running as process:
                process.kill()
            self._running = None

    def _send(self, message: bytes) -> None:
        assert self._running and self._running.stdin
        with suppress(OSError):  # its death shows when the answer is read
            pickle.dump(message, self._running.stdin)
            self._running.stdin.flush()


def _read_answer(stream: Any) -> bytes | None:
    """None if the worker has died."""
    with suppress(EOFError, OSError, ValueError, pickle.UnpicklingError):
        if any(line.endswith(_ANSWER) for line in stream):
            return pickle.load(stream)
    return None


class _Rank:
    def __init__(self, orders: Any, number: int) -> None:
        self._orders, self._number = orders, number

    def give(self, task: bytes) -> None:
        self._orders.send((Order.WORK, task), self._number)

    def take(self) -> tuple[Any, bool]:
        return self._orders.recv(source=self._number)

    def stop(self) -> None:
        self._orders.send((Order.STOP, b""), self._number)


class Pool:
    """`workers` local processes, and every other rank of an MPI job.

    By default there is a process for each core, or under a launcher one. Without MPI, one worker is this process.
    """

    def __init__(self, workers: int | None = None) -> None:
        self._orders = enlist_ranks()
        ranks = 1 if self._orders is None else self._orders.size
        if workers is None:
            workers = _cores() if launched_tasks() is None else 1
        if not (ranks == 1) <= workers <= MAX_WORKERS:
            raise InputError(f"--workers: give 1 to {MAX_WORKERS} processes, or under MPI also 0")
        self._processes = [_Process() for _ in range(workers)]
        self._ranks = {number: _Rank(self._orders, number) for number in range(1, ranks)}
        self.size = workers + ranks - 1
        self._busy: dict[_Process | _Rank, Any] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        for process in self._processes:
            process.close()
        late = [worker for worker in self._busy if isinstance(worker, _Rank)]
        for rank in late:
            rank.stop()
        for rank in late:
            rank.take()

    def work[Item, T](
        self, queue: deque[Item], task: Callable[[Item], Callable[[], T]], here: bool = False
    ) -> Iterator[tuple[Item, T | CrackwakeError]]:
        """Do each item's task, and yield outcomes as they come. The caller may add to the queue meanwhile.

        `here` keeps the work in this process. Once a stop is requested, the tasks under way are asked to save
        themselves, and the rest stay in the queue.
        """
        if here or (self.size == 1 and not self._ranks):
            while queue and not stop_requested():
                item = queue.popleft()
                yield item, attempt(task(item))
            return
        idle: list[_Process | _Rank] = [*reversed(self._processes), *reversed(self._ranks.values())]
        told, since = False, time.monotonic()
        while self._busy or (queue and not stop_requested()):
            while queue and idle and not stop_requested():
                item, worker = queue.popleft(), idle.pop()
                worker.give(packed(task(item)))
                self._busy[worker] = item
            if stop_requested() and not told:
                for worker in self._busy:
                    worker.stop()
                told = True
            for worker in self._finished(since):
                item = self._busy.pop(worker)
                outcome, stopping = worker.take()
                STOP.requested |= stopping
                idle.append(worker)
                yield item, outcome
                since = time.monotonic()

    def _finished(self, since: float) -> list[_Process | _Rank]:
        processes = {process.reply: process for process in self._processes if process in self._busy}
        ranks = []
        if self._ranks:
            from mpi4py import MPI

            if self._orders.Iprobe(status=(status := MPI.Status())):
                ranks = [self._ranks[status.source]]
        seconds = 0.0 if ranks else pause_after(since) if self._ranks else _SECONDS_BETWEEN_LOOKS
        if not processes:
            time.sleep(seconds)
        ready = wait(processes, seconds, FIRST_COMPLETED).done
        return [*ranks, *(processes[reply] for reply in ready)]


@contextmanager
def aside[T](call: Callable[[], T] | None) -> Iterator[Callable[[], T | None]]:
    """Start the call on another core, if one is free, and give a function that waits for its outcome.

    That is None if the call was not made or failed. The caller then does the work itself, and so meets any error.
    """
    process, started = _Process(), False
    with suppress(pickle.PicklingError, AttributeError, OSError):
        # Ranks and workers have one core each.
        if call and _cores() > 1 and launched_tasks() is None and not STOP.patient:
            process.give(packed(call))
            started = True

    @cache
    def outcome() -> T | None:
        with STOP.saving():
            while started and not stop_requested():
                if wait([process.reply], _SECONDS_BETWEEN_LOOKS).done:
                    return None if isinstance(value := process.take()[0], CrackwakeError) else value
        return None

    try:
        yield outcome
    finally:
        process.close()


def elsewhere[T](call: Callable[[], T]) -> T | CrackwakeError:
    """The outcome of a call in another process, which is kept for the next. For one thread at a time."""
    process = _spare_process()
    try:
        process.give(packed(call))
        outcome, stopping = process.take()
    except (pickle.PicklingError, AttributeError) as error:
        return AnalysisError(str(error))
    except BaseException:
        process.close()  # or its late answer would pass for that of the next call
        raise
    if stopping:  # Ctrl-C reaches it too, even between calls, and it then refuses all work
        process.close()
        return elsewhere(call) if isinstance(outcome, StoppedError) else outcome
    return outcome


@cache
def _spare_process() -> _Process:
    atexit.register((process := _Process()).close)
    return process


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _start_process() -> subprocess.Popen:
    # With the launcher's variables, the MPI inside DOLFINx would take the process for a second first rank.
    environment = {name: value for name, value in os.environ.items() if not name.startswith(LAUNCHER_PREFIXES)}
    environment |= ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
    # Ctrl-C must not strike before the worker has its handlers. On Windows, a group of its own never gets it.
    group = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)
    with _signals_blocked():
        return subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment, creationflags=group
        )


@contextmanager
def _signals_blocked() -> Iterator[None]:
    """A process that is started meanwhile inherits this."""
    with ExitStack() as stack:
        if hasattr(signal, "pthread_sigmask"):
            earlier = signal.pthread_sigmask(signal.SIG_BLOCK, SIGNALS)
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, earlier)
        yield


def serve() -> None:
    """The life of a local worker. What its tasks print goes to the standard error."""
    orders, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "r+b") as nothing:
        os.dup2(nothing.fileno(), 0)
        os.dup2(2 if sys.stderr else nothing.fileno(), 1)
    tasks: SimpleQueue[bytes] = SimpleQueue()
    STOP.patient = True
    with STOP.on_signals(), suppress(OSError):
        threading.Thread(target=_listen, args=(orders, tasks), daemon=True).start()
        if hasattr(signal, "pthread_sigmask"):
            signal.pthread_sigmask(signal.SIG_UNBLOCK, SIGNALS)
        while True:
            answers.write(_ANSWER + pickle.dumps(pickle.dumps(answer(tasks.get()))))
            answers.flush()


def _listen(orders: IO[bytes], tasks: SimpleQueue[bytes]) -> None:
    """Pass on each order, and end this process when its parent has gone."""
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            if (order := pickle.load(orders)) == _STOP:
                _thread.interrupt_main(signal.SIGTERM)
            else:
                tasks.put(order)
    os._exit(1)
