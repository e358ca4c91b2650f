"""The application: its routes, its middleware, and its life."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import FastAPI
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Match

from service.gateway import Gateway
from service.openapi import DESCRIPTION, add_documentation
from service.problems import HttpError, problem_response
from service.routes import catalogues, eto, forecasts, operations, penman_monteith, table
from service.settings import Settings, load_settings
from service.state import Service
from service.website import add_page

ROUTERS = (
    eto.router,
    table.router,
    penman_monteith.router,
    forecasts.router,
    catalogues.router,
    operations.router,
)


def create_app(settings: Settings | None = None) -> FastAPI:
    """The service, with these settings or else those of the environment."""
    service = Service(settings or load_settings())

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        with service.watching():
            yield

    app = FastAPI(
        title="Evapora",
        version=version("evapora"),
        description=DESCRIPTION,
        routes=[route for router in ROUTERS for route in router.routes],
        lifespan=lifespan,
        exception_handlers={HTTPException: _no_such_route},
        redirect_slashes=False,
        openapi_url=None,
        # The gateway counts and logs; looking for OpenTelemetry slows every request.
        telemetry={"tracing": False, "metrics": False, "logs": False},
        separate_input_output_schemas=False,
    )
    app.state.service = service
    add_documentation(app, service.settings)
    add_page(app)
    if service.settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=service.settings.cors_origins,
            allow_methods=["GET", "POST"],
            allow_headers=["Authorization", "X-API-Key", "X-Request-ID"],
            expose_headers=["X-Request-ID", "Retry-After", table.SUMMARY],
        )
    app.add_middleware(Gateway, service=service)
    return app


async def _no_such_route(request: Request, error: HTTPException) -> Response:
    message, headers = "Nothing is served here. /docs lists the routes.", None
    if error.status_code == 405:
        routes = (r for r in request.app.routes if r.matches(request.scope)[0] != Match.NONE)
        allowed = ", ".join(sorted({m for r in routes for m in getattr(r, "methods", ["GET"])}))
        message, headers = f"This route takes {allowed}.", {"Allow": allowed}
    refusal = HttpError(error.status_code, message, headers)
    return problem_response(refusal, request.scope["evapora.request_id"])
