"""The route class, which checks and limits a request before FastAPI's own handler runs it.

It follows "Custom Request and APIRoute class" in FastAPI's documentation, so a route may use
everything that FastAPI offers. Three parameters have a further meaning:

    request: ApiRequest                gives access to threads, models and providers
    body: Model                        is parsed strictly, and in a thread if it is large
    query: Annotated[Model, Query()]   treats a blank value as absent, and refuses a repeated one

A route raises an `EvaporaError` to refuse a request.
"""

import codecs
from collections.abc import Callable, Coroutine
from typing import Any, NamedTuple, TypeVar, get_origin, get_type_hints
from urllib.parse import parse_qsl, urlencode

from fastapi import APIRouter
from fastapi.exceptions import RequestValidationError
from fastapi.routing import APIRoute
from pydantic import BaseModel, ValidationError
from starlette.requests import Request
from starlette.responses import Response

from evapora.errors import argument_error
from evapora.weather import VARIABLES
from service.core.guards import check_json_shape, read_body
from service.core.pools import INLINE_BYTES
from service.core.problems import input_error, model_error, unknown_parameter
from service.core.request import ApiRequest

Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS_KEY = "x-evapora-options"  # in an operation, until `service.openapi` has read it
# A generated client parses every reply of one status in one way, so it needs a status of its own
# for a file. It sends this `Prefer` header, which the OpenAPI document gives as the default.
FILE_STATUS = 203
FILE_PREFERENCE = f"file-status={FILE_STATUS}"
_READINGS = {*VARIABLES, "elevation", "typical_wind"}
_NO_READING = {"", "unavailable", "unknown", "none", "null", "undefined"}


class RouteOptions(NamedTuple):
    """How a route differs from the default. `route_options` explains each option."""

    inline: bool = False
    public: bool = False
    operational: bool = False
    with_fields: bool = False


def route_options(**options: bool) -> Callable[[Function], Function]:
    """Set the options of a route. Write this decorator beneath the router's decorator.

    Parameters
    ----------
    inline
        The route reads no file, and its time grows only with the size of its body. So for a
        small body, `ApiRequest.run` needs no thread.
    public
        The route needs no API key.
    operational
        The route serves a monitor. It is answered under overload, and ignores a query string.
    with_fields
        The JSON may hold as many fields of land as `max_fields` allows, beside the days.
    """

    def decorate(function: Function) -> Function:
        vars(function)["route_options"] = RouteOptions(**options)
        return function

    return decorate


def new_router(tag: str) -> APIRouter:
    """Make a router for a group of routes. `service.app.create_app` must include it."""
    return APIRouter(tags=[tag], route_class=GuardedRoute)


class GuardedRoute(APIRoute):
    """A route that checks the API key, the load and the size of the body."""

    def __init__(self, path: str, endpoint: Callable[..., Any], **arguments: Any) -> None:
        self._options: RouteOptions = getattr(endpoint, "route_options", RouteOptions())
        hints = get_type_hints(endpoint)
        self._body_model, self._query_model = (_model(hints.get(n)) for n in ("body", "query"))
        extra = (arguments.pop("openapi_extra", None) or {}) | {
            OPTIONS_KEY: self._options._asdict()
        }
        super().__init__(path, endpoint, openapi_extra=extra, **arguments)

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        fastapi_handler = super().get_route_handler()

        async def handle(original: Request) -> Response:
            if self._body_model:
                # `curl -d` calls its JSON a form. With no type, FastAPI takes the body as JSON.
                headers = original.scope["headers"]
                original.scope["headers"] = [each for each in headers if each[0] != b"content-type"]
            request = ApiRequest(original.scope, original.receive)
            try:
                await self._admit(request)
                await self._parse(request)
                response = await fastapi_handler(request)
                if self._query_model and _wants_file_status(request, response):
                    response.status_code = FILE_STATUS
                return response
            except RequestValidationError as error:
                # FastAPI begins each location with its part of the request, such as "query".
                found = [each | {"loc": each["loc"][1:]} for each in error.errors()]
                raise input_error(found, self._query_model) from None
            finally:
                request.slot.end_work()

        return handle

    async def _admit(self, request: ApiRequest) -> None:
        if not self._options.public:
            request.service.keys.check(request)
        if not self._options.operational:
            request.slot.admit(0)
        if request.method != "GET":
            request.content = await read_body(request, request.service.settings, request.slot.admit)
        request.inline = self._options.inline and len(request.content) <= INLINE_BYTES

    async def _parse(self, request: ApiRequest) -> None:
        if query := request.scope["query_string"].decode(errors="replace"):
            if self._query_model:
                request.scope["query_string"] = _without_blanks(query, self._query_model).encode()
            elif not self._options.operational:
                await request.slot.run_in_thread(lambda: self._refuse_unknown_parameters(request))
        if self._body_model:
            request.parsed_body = await request.run(self._parse_body, request, self._body_model)

    def _parse_body(self, request: ApiRequest, model: type[BaseModel]) -> BaseModel:
        content = request.content.removeprefix(codecs.BOM_UTF8)  # as PowerShell and Notepad write
        check_json_shape(content, request.service.settings, with_fields=self._options.with_fields)
        try:
            return model.model_validate_json(content, strict=True)
        except ValidationError as error:
            raise model_error(error, model) from None

    def _refuse_unknown_parameters(self, request: ApiRequest) -> None:
        """Refuse what FastAPI would ignore. The OpenAPI document lists what the route takes."""
        for operations in request.app.openapi()["paths"].values():
            operation = operations.get(request.method.lower(), {})
            if operation.get("operationId") == (self.operation_id or self.name):
                declared = operation.get("parameters", ())
                known = {each["name"] for each in declared if each["in"] == "query"}
                if unknown := [name for name in request.query_params if name not in known]:
                    raise unknown_parameter(unknown, known)


def _wants_file_status(request: Request, response: Response) -> bool:
    is_a_download = "content-disposition" in response.headers
    return is_a_download and FILE_PREFERENCE in request.headers.get("prefer", "")


def _model(annotation: Any) -> type[BaseModel] | None:
    is_class = isinstance(annotation, type) and get_origin(annotation) is None
    return annotation if is_class and issubclass(annotation, BaseModel) else None


def _without_blanks(query: str, model: type[BaseModel]) -> str:
    """Drop the missing readings from a query string, and refuse a parameter that is repeated."""
    kept: list[tuple[str, str]] = []
    seen, declared = set[str](), model.model_fields
    for name, value in parse_qsl(query, keep_blank_values=True):
        if name in declared and get_origin(declared[name].annotation) is list:
            kept.append((name, value))
        elif name in seen:
            raise argument_error(name[:64], "sent twice.")
        elif not (name in declared and _is_missing(name, value)):
            kept.append((name, value))
            seen.add(name)
    return urlencode(kept)


def _is_missing(name: str, value: str) -> bool:
    """A controller leaves a missing reading blank, or sends its own word for one."""
    return not value or (name in _READINGS and value.strip().lower() in _NO_READING)
