"""Worker threads and admission control, so that a large request never delays a small one."""

import asyncio
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Literal, TypeAlias, TypeVar

from service.core.problems import HttpError
from service.settings import Settings

Result = TypeVar("Result")
PoolName: TypeAlias = Literal["operations", "small", "large"]

INLINE_BYTES = 8 * 1024  # about a millisecond's work, which is not worth a thread
LARGE_BYTES = 256 * 1024


class WorkerPools:
    """The thread pools of one process, and how many more requests each pool can admit."""

    def __init__(self, settings: Settings) -> None:
        # Threads share one interpreter lock, so a second large thread would only add memory.
        threads: dict[PoolName, int] = {"operations": 2, "small": 4, "large": 1}
        self.executors = {name: ThreadPoolExecutor(count, name) for name, count in threads.items()}
        self.free_slots = {"small": settings.max_requests, "large": settings.max_large_requests}
        self.free_waiting_slots = dict(self.free_slots)
        # A parsed body is ten times the size of its text, so large requests run one at a time.
        self.large_request_lock = asyncio.Lock()


class AdmissionSlot:
    """One request's place in a pool, from its first byte until its reply is sent.

    Only the event loop touches the counts, so they need no lock.
    """

    def __init__(self, pools: WorkerPools) -> None:
        self._pools = pools
        self._pool: PoolName = "operations"  # never full, so health checks are always answered
        self._holds_lock = False

    def admit(self, size: int) -> None:
        """Take a slot for a body of `size` bytes, or refuse the request with a 503."""
        pool: PoolName = "large" if size > LARGE_BYTES or self._pool == "large" else "small"
        if pool != self._pool:
            if self._pools.free_slots[pool] <= 0:
                raise HttpError(503, "The service is busy. Try again.", {"Retry-After": "1"})
            self.release()
            self._pools.free_slots[pool] -= 1
            self._pool = pool

    async def run_in_thread(self, work: Callable[[], Result]) -> Result:
        """Do blocking work in a thread of the request's pool."""
        if self._pool == "large" and not self._holds_lock:
            self._holds_lock = await self._pools.large_request_lock.acquire()
        executor = self._pools.executors[self._pool]
        return await asyncio.get_running_loop().run_in_executor(executor, work)

    async def wait_for(self, calls: Iterable[Future[Any]], seconds: float) -> None:
        """Wait for a provider, and let another request use the slot in the meantime.

        If too many requests are waiting already, return at once.
        """
        pool, free, free_waiting = (
            self._pool,
            self._pools.free_slots,
            self._pools.free_waiting_slots,
        )
        if free_waiting[pool]:
            self.end_work()
            free_waiting[pool] -= 1
            free[pool] += 1
            try:
                await asyncio.wait(map(asyncio.wrap_future, calls), timeout=seconds)
            finally:
                free_waiting[pool] += 1
                free[pool] -= 1

    def end_work(self) -> None:
        """Let the next large request run. A slow reader of this reply must not delay it."""
        if self._holds_lock:
            self._holds_lock = False
            self._pools.large_request_lock.release()

    def release(self) -> None:
        """Give the slot back."""
        self.end_work()
        if self._pool != "operations":
            self._pools.free_slots[self._pool] += 1
            self._pool = "operations"
