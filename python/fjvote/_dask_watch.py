"""Waits for a Dask cluster, but not for one that is gone.

The client's own waits do not all end when it is closed, and a timeout on them cuts a long transfer short. So each call
runs on the client's loop, and this thread looks now and then whether it is still worth waiting for.
"""

import asyncio
import time
from collections.abc import Awaitable, Callable
from concurrent.futures import wait
from typing import Any, TypeVar

from distributed import LocalCluster

T = TypeVar("T")

#: How long a cluster may be without any worker, once it has had one, before it is given up.
PATIENCE_SECONDS = 300.0

#: How often the client and its workers are looked at during a wait.
POLL_SECONDS = 1.0


class Deserted(Exception):
    """The cluster has lost its workers for good."""


class Closed(Exception):
    """The client was closed, or has lost its scheduler."""


class Watch:
    def __init__(self, client: Any) -> None:
        self._client = client
        # When the cluster was last known to have a worker. The first may take any time to come, as from a job queue.
        self._worker_seen: float | None = None

    def wait_for(self, call: Callable[[], Awaitable[T]]) -> T:
        """The result of a call that needs a worker."""
        if self._worker_seen is None:
            self._look_for_workers()
        result = self._on_loop(call, each_poll=self._look_for_workers)
        self._worker_seen = time.monotonic()
        return result

    def threads(self) -> int:
        """Those of all workers together."""
        by_worker: dict[str, int] = self._on_loop(self._client.nthreads)
        return sum(by_worker.values())

    def is_closed(self) -> bool:
        return bool(self._client.status != "running")

    def _look_for_workers(self) -> None:
        if self.threads():
            self._worker_seen = time.monotonic()
        elif self._worker_seen is not None and time.monotonic() - self._worker_seen > PATIENCE_SECONDS:
            raise Deserted
        else:
            self._restart_local_workers()

    def _restart_local_workers(self) -> None:
        """Dask closes a nanny whose worker is down some seconds after a death, even if that is by a further death.

        A cell that is tried again can bring that about, so the cluster is asked for the workers that it should have.
        """
        cluster = self._client.cluster
        if isinstance(cluster, LocalCluster) and len(cluster.workers) < len(cluster.worker_spec):
            cluster.scale(len(cluster.worker_spec))

    def _on_loop(self, call: Callable[[], Awaitable[T]], each_poll: Callable[[], None] = lambda: None) -> T:
        # The client's methods give something to await only if they are called on its loop.
        async def call_there() -> T:
            return await call()

        self._check_client()
        job = asyncio.run_coroutine_threadsafe(call_there(), self._client.loop.asyncio_loop)
        try:
            while not wait([job], timeout=POLL_SECONDS).done:
                self._check_client()
                each_poll()
        finally:
            job.cancel()
        # Closing cancels every task, which must not pass for the death of its worker.
        self._check_client()
        return job.result()

    def _check_client(self) -> None:
        if self.is_closed():
            raise Closed
