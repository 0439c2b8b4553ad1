"""Share out draws among processes of this machine, or a Dask cluster."""

from __future__ import annotations

import pickle
import queue
import threading
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack

from pysolver.common.arrays import Floats
from pysolver.common.doors import entered
from pysolver.errors import BadInput, CgesheetError
from pysolver.studies.sampling.draws import Drawer, Drawn, Job
from pysolver.studies.worker import Worker

Finished = Generator[tuple[int, list[Drawn]], None, None]
"""Each batch's number and results, as they come."""

_CONNECT_SECONDS = 15
_per_thread = threading.local()


def on_this_machine(job: Job, batches: list[Floats], count: int) -> Finished:
    idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()
    message, count = pickle.dumps(job), min(count, len(batches))

    def solve(batch: Floats) -> list[Drawn]:
        worker = idle.get()
        try:
            return list(worker.solve(batch))
        finally:
            idle.put(worker)

    with ExitStack() as stack:
        threads = ThreadPoolExecutor(count)
        stack.callback(threads.shutdown, cancel_futures=True)
        for _ in range(count):
            worker = Worker(message)
            stack.callback(worker.end)
            idle.put(worker)
        numbers = {threads.submit(solve, batch): number for number, batch in enumerate(batches)}
        for future in as_completed(numbers):
            yield numbers[future], future.result()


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
