"""Share out draws among processes of this machine, or a Dask cluster.

Even one worker is a process of its own with one BLAS thread, since the last digits of a
factorisation depend on the number of threads. They are started as `python -m`, so that they do not
import the caller's script, and work alike from a notebook, the add-in and any system.
"""

from __future__ import annotations

import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from pysolver.common.arrays import Floats
from pysolver.common.doors import entered
from pysolver.errors import BadInput, CgesheetError
from pysolver.studies.sampling.draws import Drawer, Drawn, Job

Finished = Generator[tuple[int, list[Drawn]], None, None]
"""Each batch's number and results, as they come."""

_THREAD_SETTINGS = (
    "OPENBLAS_NUM_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
_CONNECT_SECONDS = 15
_per_thread = threading.local()


def available_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def on_this_machine(job: Job, batches: list[Floats], count: int) -> Finished:
    idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()
    message, count = pickle.dumps(job), min(count, len(batches))

    def solve(batch: Floats) -> list[Drawn]:
        worker = idle.get()
        try:
            return worker.solve(batch)
        finally:
            idle.put(worker)

    with ExitStack() as stack:
        threads = ThreadPoolExecutor(count)
        stack.callback(threads.shutdown, cancel_futures=True)
        for _ in range(count):
            worker = _Worker(message)
            stack.callback(worker.end)
            idle.put(worker)
        numbers = {threads.submit(solve, batch): number for number, batch in enumerate(batches)}
        for future in as_completed(numbers):
            yield numbers[future], future.result()


class _Worker:
    def __init__(self, job: bytes) -> None:
        self._unsent = job
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        # The caller's own search path finds this very package, however it was installed.
        path = os.pathsep.join([*filter(None, sys.path), str(Path(__file__).parents[3])])
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            env=os.environ | dict.fromkeys(_THREAD_SETTINGS, "1") | {"PYTHONPATH": path},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )

    def solve(self, batch: Floats) -> list[Drawn]:
        requests, answers = self._process.stdin, self._process.stdout
        assert requests and answers
        try:
            requests.write(self._unsent + pickle.dumps(batch))
            requests.flush()
            self._unsent = b""
            return pickle.load(answers)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            self._process.wait()
            self._errors.seek(0)
            last = self._errors.read().decode(errors="replace").strip().rpartition("\n")[2]
            raise CgesheetError(
                f"A worker process stopped ({last or 'it may have run out of memory'}). "
                "Try fewer workers."
            ) from None

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        for stream in filter(None, (self._process.stdin, self._process.stdout, self._errors)):
            with suppress(OSError):
                stream.close()


def on_cluster(job: Job, batches: list[Floats], address: str) -> Finished:
    """Its workers need the same version of cgesheet."""
    try:
        import distributed
    except ImportError:
        raise BadInput('A cluster needs Dask: pip install "cgesheet[dask]".') from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise BadInput(f"No Dask scheduler answers at {address} ({error}).") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise BadInput(f"The Dask cluster at {address} has no workers.") from None
        (shared,) = client.scatter([pickle.dumps(job)], broadcast=True, hash=False)
        futures = [client.submit(_solve_remotely, shared, batch, pure=False) for batch in batches]
        numbers = {future: number for number, future in enumerate(futures)}
        for future in distributed.as_completed(futures, loop=client.loop):
            if error_there := future.exception():
                raise CgesheetError(
                    f"A worker of the cluster failed ({error_there!r}). Each needs the same "
                    "version of cgesheet."
                )
            yield numbers[future], future.result()


def _solve_remotely(job: bytes, batch: Floats) -> list[Drawn]:
    """Each thread compiles the workbook once."""
    if getattr(_per_thread, "job", None) != job:
        work = pickle.loads(job)
        _per_thread.drawer, _per_thread.door, _per_thread.job = Drawer(work), work.door, job
    with entered(_per_thread.door):
        return _per_thread.drawer.solve(batch)


def _serve(requests: Any, answers: Any) -> None:
    job = pickle.load(requests)
    with entered(job.door):
        drawer = Drawer(job)
        while requests.peek(1):
            pickle.dump(drawer.solve(pickle.load(requests)), answers)
            answers.flush()


if __name__ == "__main__":
    channel, sys.stdout = sys.stdout.buffer, sys.stderr
    _serve(sys.stdin.buffer, channel)
