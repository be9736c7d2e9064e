"""One job on several cores."""

import os
import pickle
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any

_job: Any = None


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def pickles(job: object) -> bool:
    """Whether a job can be sent to another process. One that holds a user's local class cannot."""
    try:
        pickle.dumps(job)
    except (pickle.PicklingError, AttributeError, TypeError):
        return False
    return True


def in_processes(job: Callable[[Any], Any], tasks: Sequence[Any], workers: int) -> Iterator[tuple[int, Any]]:
    """(index, job(task)) for each task as it finishes. The job is sent to each worker once."""
    from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait

    workers = min(workers, len(tasks), 61)  # Windows can wait on no more
    pool = ProcessPoolExecutor(workers, initializer=_start_worker, initargs=(job,))
    sent, running = 0, dict[Future, int]()
    try:
        while sent < len(tasks) or running:
            while sent < len(tasks) and len(running) < 2 * workers:
                running[pool.submit(_work, tasks[sent])] = sent
                sent += 1
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
    finally:
        pool.shutdown(wait=not running, cancel_futures=True)


def _start_worker(job: Any) -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it."""
    import multiprocessing

    global _job
    _job = job
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if parent := multiprocessing.parent_process():

        def follow() -> None:
            parent.join()
            os._exit(1)

        threading.Thread(target=follow, daemon=True).start()


def _work(task: Any) -> Any:
    return _job(task)
