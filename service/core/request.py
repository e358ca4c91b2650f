"""The request object that routes receive, with access to threads, models and providers."""

from collections.abc import AsyncGenerator, Callable, Sequence
from functools import partial
from typing import Any, ParamSpec, TypeVar

import orjson
from pydantic import BaseModel
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import Receive, Scope

from evapora.providers.fetcher import Fetched, FetchRequest, Unavailable, failure_of
from model_registry.cache import VersionKey
from model_registry.manifest import Kind
from model_registry.store import PRODUCTION
from model_registry.version import Version
from service.core.guards import too_many
from service.core.pools import AdmissionSlot
from service.core.state import Service

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_MOST_BACKGROUND_DAYS_INLINE = 100


class ApiRequest(Request):
    """A request that `GuardedRoute` has admitted. A route asks for it by this annotation."""

    content = b""  # the whole body, which is within the limit on size
    parsed_body: BaseModel | None = None
    inline = False  # whether the work is small enough to run on the event loop

    def __init__(self, scope: Scope, receive: Receive) -> None:
        super().__init__(scope, receive)
        self.service: Service = scope["evapora.service"]
        self.slot: AdmissionSlot = scope["evapora.slot"]

    async def stream(self) -> AsyncGenerator[bytes, None]:
        yield self.content

    async def body(self) -> bytes:
        return self.content

    async def json(self) -> Any:
        """Return the body's model if it is parsed already. FastAPI does not validate it again."""
        return await super().json() if self.parsed_body is None else self.parsed_body

    async def run(
        self, work: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Result:
        """Call a blocking function: at once if the request is small, and otherwise in a thread."""
        if self.inline:
            return work(*args, **kwargs)
        return await self.slot.run_in_thread(partial(work, *args, **kwargs))

    async def json_response(self, reply: dict[str, Any]) -> Response:
        """Write plain data as JSON. The route's `response_model` only documents the data."""
        return Response(await self.run(orjson.dumps, reply), media_type="application/json")

    async def version(
        self, name: str, version: int | str = PRODUCTION, kind: Kind = "station"
    ) -> Version:
        """Return a version of a station or region. If it is not in memory, a thread loads it."""
        key, versions = VersionKey(kind, name, str(version)), self.service.versions
        if held := versions.in_memory(key):
            return held
        return await self.slot.run_in_thread(partial(versions.get, key))

    async def fetch(self, wanted: Sequence[FetchRequest]) -> list[Fetched | Unavailable]:
        """Get gridded weather from the cache or the providers. No thread is held while waiting."""
        fetcher = self.service.fetcher
        if sum(each.span.days for each in wanted) > _MOST_BACKGROUND_DAYS_INLINE:
            self.inline = False
        calls = await self.run(fetcher.begin, wanted)
        if running := {call for own in calls.values() for call in own if not call.done()}:
            await self.slot.wait_for(running, self.service.settings.provider_seconds)

        def collect(each: FetchRequest) -> Fetched | Unavailable:
            background = fetcher.result(each, calls.get(each, ()))
            result = "fetched" if each in calls else "cached"
            result = "unavailable" if failure_of(background) else result
            self.service.metrics.backgrounds(each.provider, result).inc()
            return background

        return await self.run(lambda: [collect(each) for each in wanted])

    def limit(self, count: int, setting: str = "max_days", things: str = "days") -> None:
        """Refuse the request if `count` is more than the setting of that name allows."""
        if count > getattr(self.service.settings, setting):
            raise too_many(self.service.settings, setting, things)
