"""Daily ETo."""

from datetime import date, timedelta
from typing import Annotated, Any

from fastapi import Query
from starlette.responses import Response

from evapora.errors import argument_error
from evapora.estimation.estimate import estimate
from evapora.providers import spans
from evapora.providers.provider import Span
from evapora.weather import Weather
from service.core.request import ApiRequest
from service.core.routing import new_router, route_options
from service.routes import backgrounds
from service.routes.backgrounds import PlaceContext
from service.routes.places import find_place
from service.routes.replies import days_reply, rounded
from service.routes.uploads import in_terms_of
from service.schemas.common import DAY_KEYS, DAYS_AGO, pairs, to_weather
from service.schemas.eto import EtoQuery, EtoReply, EtoRequest

router = new_router("Daily ETo")


@router.post("/v1/eto", response_model=EtoReply, summary="ETo for days of weather")
@route_options(inline=True)
async def eto(request: ApiRequest, body: EtoRequest) -> Response:
    """`auto` works day by day: Penman-Monteith when the day has all its inputs, else the best
    validated model for what it has. It may use earlier days of the request, never later ones.
    """
    return await request.json_response(await _estimate_days(request, body))


@router.get("/v1/eto", response_model=EtoReply, summary="ETo for one day, by URL")
@route_options(inline=True)
async def eto_for_one_day(request: ApiRequest, query: Annotated[EtoQuery, Query()]) -> Response:
    """For controllers that can only call a URL. A reading that is blank, `unavailable`, `unknown`
    or `None` counts as missing. With a provider, the place and the date are all that it needs.
    """
    parameters = {name: value for name, value in query if value not in (None, [])}
    day = {name: parameters.pop(name) for name in DAY_KEYS if name in parameters}
    units = pairs("unit", parameters.pop("unit", ()))
    body = EtoRequest.model_construct(**parameters, days=[day], units=units)
    with in_terms_of(EtoQuery):
        if isinstance(query.date, str):
            reply = await _estimate_named_day(request, body, query.date)
        else:
            reply = await _estimate_days(request, body)
    if "precip" in day and not query.background and "reason" not in (answer := reply["days"][0]):
        (answer["precip"],) = rounded(to_weather([day | {"date": None}], units)["precip"], 2)
    return await request.json_response(reply)


async def _estimate_days(request: ApiRequest, body: EtoRequest) -> dict[str, Any]:
    background = body.background
    neighbour_days = sum(map(len, body.neighbours.values())) if body.neighbours else 0
    request.limit(len(body.days) + neighbour_days + backgrounds.days_in(background))
    place = await find_place(request, body, background)
    weather = await request.run(to_weather, body.days, body.units)
    if isinstance(background, str):
        context = await backgrounds.fetch_for(request, background, place, _span(weather))
    else:
        context = await request.run(backgrounds.with_sent, place, background, body.units)
    return await request.run(_reply, body, weather, context)


async def _estimate_named_day(request: ApiRequest, body: EtoRequest, name: str) -> dict[str, Any]:
    """Estimate `today` or `yesterday`. A provider's time zone may change which date that is."""

    def weather_on(today: date) -> Weather:
        return to_weather([body.days[0] | {"date": today - timedelta(DAYS_AGO[name])}], body.units)

    context = backgrounds.with_sent(await find_place(request, body, body.background))
    weather = weather_on(context.today())
    if isinstance(body.background, str):
        around = spans.widened(_span(weather))
        context = await backgrounds.fetch_for(request, body.background, context.place, around)
        assert context.background
        weather = weather_on(context.today())
        context = context._replace(background=spans.cut_to(_span(weather), context.background))
    return await request.run(_reply, body, weather, context)


def _span(weather: Weather) -> Span:
    if (span := spans.for_days(weather.dates)) is None:
        raise argument_error("date", "missing, and a provider needs it. In a URL, try yesterday.")
    return span


def _reply(body: EtoRequest, weather: Weather, context: PlaceContext) -> dict[str, Any]:
    place, background, metadata = context
    if background and isinstance(body.background, str):
        strict = body.on_invalid == "refuse"
        spans.require_temperatures(weather, body.background, background, all_of_them=strict)
    estimates = estimate(
        weather,
        place.site,
        place.models,
        method=body.method,
        on_invalid=body.on_invalid,
        neighbours={k: to_weather(days, body.units) for k, days in (body.neighbours or {}).items()},
        temperature_normals=body.temperature_normals,
        background=background,
    )
    return metadata | days_reply(weather.dates, estimates)
