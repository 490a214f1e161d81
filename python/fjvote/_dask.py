"""A study's cells on a Dask cluster.

When a worker dies, Dask blames every task that it had, and the data that only it held is gone. So the loss of a cell
does not show that the cell was at fault. Lost cells are run again alone, and only one that is then lost is given up.
"""

import asyncio
import pickle
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import partial
from typing import Any

from distributed import KilledWorker, get_worker

from ._cells import Cell, Row, Shared, answer, failed
from ._dask_watch import Closed, Deserted, Watch

#: How a task ends that went with its worker, or with the data that it needed.
LOSSES = (KilledWorker, CancelledError)

#: How often a cell must be lost while it runs alone. Once could be a worker that went for reasons of its own.
LOSSES_ALONE = 2

#: How often the election is sent before the cluster counts as out of reach. A worker may be dying as it is sent.
SENDINGS = 3

DESERTED = (
    "every worker died before this cell was done, and none came back; "
    "start workers with a nanny, and raise Dask's setting distributed.deploy.lost-worker-timeout"
)
CLOSED = "the Dask client or its cluster was closed before this cell was done"
DIED = "its worker died each time that it ran, perhaps for lack of memory; the worker's log may say why"
UNSENT = "the election could not be sent to a worker; see that they have the memory for it, and this version of fjvote"


class _Unsent(Exception):
    """The cluster is out of reach. The message is the reason for the cells that are left."""


def run(client: Any, shared: Shared, cells: list[Cell]) -> list[Row]:
    """A row for each cell."""
    watch = Watch(client)
    if watch.is_closed():
        raise ValueError("the Dask client is closed or not connected; give the study a new one")
    if client.asynchronous:
        raise ValueError("a study waits for its rows; give it a Dask client that was made without asynchronous=True")
    study = _Study(client, watch, shared, cells)
    unfinished = ""
    try:
        while waiting := study.waiting():
            lost = study.together(waiting)
            # Cells start in order, so the one at fault is among the first of those lost.
            for position in lost[: max(1, watch.threads())]:
                study.alone(position)
    except Deserted:
        unfinished = DESERTED
    except _Unsent as error:
        unfinished = CLOSED if watch.is_closed() else str(error)
    except Exception:
        # A client that was closed fails in many ways, none of which should cost the rows that are done.
        if not watch.is_closed():
            raise
        unfinished = CLOSED
    finally:
        study.release()
    return [study.rows.get(position) or failed(cell, unfinished) for position, cell in enumerate(cells)]


class _Study:
    def __init__(self, client: Any, watch: Watch, shared: Shared, cells: list[Cell]) -> None:
        self.rows: dict[int, Row] = {}
        self._client = client
        self._watch = watch
        self._shared = shared
        self._cells = cells
        # The future of `shared` on the cluster.
        self._sent: Any = None
        # Every future that may still keep something on the cluster.
        self._held: list[Any] = []

    def release(self) -> None:
        """Drops the cells that have not run, and frees the cluster's memory.

        Forgetting the futures is not enough: a traceback may refer to them until Python next collects cycles.
        """
        self._sent = None
        while self._held:
            self._held.pop().release()

    def waiting(self) -> list[int]:
        """The positions of the cells that have no row."""
        return [position for position in range(len(self._cells)) if position not in self.rows]

    def together(self, positions: list[int]) -> list[int]:
        """Runs these cells, and returns those that were lost."""
        sent = self._send()
        cells = [self._cells[position] for position in positions]
        futures = [self._submit(_answer, sent, cell, len(cells)) for cell in cells]
        # Each row is kept as it comes, so that none is lost behind a slow cell.
        self._watch.wait_for(lambda: asyncio.gather(*map(self._keep_row, positions, futures)))
        lost = [position for position in positions if position not in self.rows]
        if lost:
            # The election may have gone with the workers, so it is sent anew.
            self.release()
        return lost

    def alone(self, position: int) -> None:
        """Gives this cell a row, with its answer or with the reason."""
        for _ in range(LOSSES_ALONE):
            if not self.together([position]):
                return
        self.rows[position] = failed(self._cells[position], DIED)

    async def _keep_row(self, position: int, future: Any) -> None:
        with suppress(*LOSSES):
            self.rows[position] = await future

    def _send(self) -> Any:
        """The future of what the cells share, once a worker has it. A failure to send it is no cell's fault."""
        failures = 0
        while self._sent is None:
            # What cannot be pickled is no fault of the cluster, and is raised as it is.
            pickled = pickle.dumps(self._shared)
            try:
                self._sent = self._scatter(pickled)
            except (Deserted, Closed):
                raise
            # Dask has no one error for a worker that goes meanwhile: it may be an OSError, a timeout or a KeyError.
            except Exception as error:
                failures += 1
                if failures == SENDINGS:
                    raise _Unsent(f"{UNSENT} ({error!r})") from error
        return self._sent

    def _scatter(self, pickled: bytes) -> Any:
        """Scatters what the cells share, so that it is in no task's graph. Workers then get it from each other."""
        # Scattering does not wait for a worker, nor make an adaptive cluster start one. A task does both.
        self._watch.wait_for(partial(_end_of, self._submit(_nothing)))
        packed = self._watch.wait_for(partial(self._client.scatter, pickled, hash=False))
        self._held.append(packed)
        sent = self._submit(pickle.loads, packed)
        # The bytes can go as soon as they are unpacked.
        packed.release()
        # Waiting for `sent` itself would bring the election back here.
        receipt = self._submit(_nothing, sent)
        self._watch.wait_for(lambda: receipt)
        return sent

    def _submit(self, task: Callable[..., Any], *arguments: Any) -> Any:
        future = self._client.submit(task, *arguments, pure=False)
        self._held.append(future)
        return future


async def _end_of(future: Any) -> None:
    with suppress(*LOSSES):
        await future


def _nothing(*awaited: object) -> None:
    pass


def _answer(shared: Shared, cell: Cell, cells: int) -> Row:
    """The worker's threads are shared among as many of the `cells` as it could run at once."""
    return answer(shared, cell, threads=max(1, get_worker().state.nthreads // cells))
