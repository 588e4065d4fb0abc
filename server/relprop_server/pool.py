"""The bounded compute pool. Small and large calls have lanes of their own, so neither starves."""

import asyncio
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

import grpc

from relcore import cancellation
from relprop_server.metrics import CallRecord
from relprop_server.refusals import Refusal

T = TypeVar("T")


class Lane:
    """Worker threads, and a cap on the calls that are running in them or waiting for them."""

    def __init__(self, name: str, workers: int, capacity: int) -> None:
        self.workers = workers
        self._name, self._capacity, self._admitted = name, capacity, 0
        self._executor = ThreadPoolExecutor(workers, name)

    @contextmanager
    def slot(self) -> Iterator[None]:
        """Hold a place, or refuse at once. Only the event loop's thread may call this."""
        if self._admitted >= self._capacity:
            raise Refusal(
                grpc.StatusCode.RESOURCE_EXHAUSTED,
                "OVERLOADED",
                f"the server already has {self._capacity} {self._name} calls (--max-calls); "
                "retry with backoff, or add replicas",
            )
        self._admitted += 1
        try:
            yield
        finally:
            self._admitted -= 1

    def submit(self, work: Callable[[], T], record: CallRecord) -> "asyncio.Future[T]":
        """Start `work`. Cancelling the future drops it from the queue, or stops it."""
        stop, queued = threading.Event(), time.perf_counter()
        loop = asyncio.get_running_loop()

        def run() -> T:
            started = time.perf_counter()
            record.queue_s += started - queued
            try:
                with cancellation.stop_on(stop):
                    return work()
            finally:
                spent = time.perf_counter() - started
                record.compute_s += spent

        future = loop.run_in_executor(self._executor, run)
        future.add_done_callback(lambda _: stop.set())
        return future

    def close(self) -> None:
        """Drop what has not started."""
        self._executor.shutdown(wait=False, cancel_futures=True)


def run_here(work: Callable[[], T], record: CallRecord) -> T:
    """Do work that is quicker than handing it to a thread."""
    started = time.perf_counter()
    try:
        return work()
    finally:
        record.compute_s += time.perf_counter() - started
