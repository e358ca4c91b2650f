"""ETo for a whole file."""

import json
import re
from typing import TYPE_CHECKING, Annotated, Any, Literal

from fastapi import Query
from pydantic import Field
from starlette.responses import Response

from evapora.errors import InputError, Problem
from evapora.estimation.models import NO_MODELS
from evapora.estimation.table import COLUMNS, eto_table
from evapora.site import SITE_LIMITS
from service.call import Call, named
from service.problems import HttpError
from service.routing import new_router
from service.schemas.common import PlaceFields, pairs
from service.schemas.eto import Method, Normals, UnitPairs

if TYPE_CHECKING:
    from evapora.records import Record

router = new_router("Daily ETo")

SUMMARY = "Evapora-Summary"
_SUMMARY_BYTES = 3000  # proxies allow 4 KB for all of a reply's headers
_BYTES_IN_A_CELL = 16
_EXAMPLE = "date,tmax,tmin\n2025-04-15,34,22\n2025-04-16,35,23\n"


class CsvResponse(Response):
    """A table as UTF-8 text."""

    media_type = "text/csv"


class TableQuery(PlaceFields):
    """The place, which defaults to what the file states, and how to read the file."""

    method: Method = "auto"
    temperature_normals: Normals = Field(default_factory=list)
    unit: UnitPairs = Field(default_factory=list)
    column: list[str] = Field([], description="NAME=FIELD, or NAME=ignore. May be repeated.")
    utc_offset: float | None = Field(
        None, ge=-12, le=14, description="For a file in UTC: local standard time minus UTC [hours]."
    )
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(None, description="Of 01/02/03.")
    interpolation: Literal["pchip", "spline", "none"] = Field(
        "pchip", description="How short gaps in sub-daily readings are filled."
    )
    select: str | None = Field(None, description="The station to take from a file of several.")


@router.post(
    "/v1/eto/table",
    summary="ETo for a file",
    response_class=CsvResponse,
    responses={
        200: {
            "description": f"The columns {', '.join(COLUMNS)}; ETo and its bounds in mm/day.",
            "headers": {
                SUMMARY: {
                    "description": "JSON: station, version, rows, skipped, total [mm] and notes, "
                    "which say how the file was read.",
                    "schema": {"type": "string"},
                }
            },
        }
    },
    openapi_extra={
        "requestBody": {
            "required": True,
            "content": {
                "text/csv": {"schema": {"type": "string"}, "example": _EXAMPLE},
                "application/octet-stream": {"schema": {"type": "string", "format": "binary"}},
            },
        }
    },
)
def eto_for_a_file(call: Call, query: Annotated[TableQuery, Query()]) -> Response:
    """The body is the file itself, or pasted text: anything that `evapora read` takes.
    A bad row is skipped and flagged, and `reason` says why.
    """
    if call.headers.get("content-type", "").lower().startswith("multipart/"):
        raise HttpError(415, "Send the file itself as the body, as curl --data-binary @FILE does.")
    version = call.version_for(query)
    station = version.manifest.site if version and query.station is not None else None
    try:
        record = _read(call, query)
        table = eto_table(
            record,
            station,
            version.models if version else NO_MODELS,
            method=query.method,
            temperature_normals=query.temperature_normals or None,
        )
    except InputError as error:
        problems = (Problem(_for_http(p.message), p.field, p.index) for p in error.problems)
        raise InputError(_for_http(str(error)), problems) from None
    counts = {"rows": table.rows, "skipped": table.skipped, "total": table.total}
    summary = _summary(named(version) | counts, [*table.notes, *record.notes])
    return CsvResponse(table.csv, headers={SUMMARY: summary})


def _read(call: Call, query: TableQuery) -> "Record":
    # Imported here because pandas would add half a second to every start.
    from evapora.records import ReadOptions, read_bytes

    settings = call.service.settings
    same_names = {"utc_offset", "date_order", "interpolation", "select", *SITE_LIMITS}
    options = ReadOptions(
        **query.model_dump(include=same_names),
        columns=pairs("column", query.column),
        units=pairs("unit", query.unit),
        max_days=settings.max_table_days,
        max_unpacked_bytes=settings.max_unpacked_bytes,
        max_cells=settings.max_unpacked_bytes // _BYTES_IN_A_CELL,
    )
    return read_bytes(call.content, options)


def _for_http(message: str) -> str:
    """The reader names the command's flags; here they are query parameters."""

    def parameter(flag: re.Match[str]) -> str:
        name = flag[1].replace("-", "_")
        return f"{name}{'=' if flag[2] else ''}" if name in TableQuery.model_fields else flag[0]

    return re.sub(r"--([a-z]+(?:-[a-z]+)?)( (?=\S+=|[dmy]{3}\b|-?\d|[A-Z]))?", parameter, message)


def _summary(fields: dict[str, Any], notes: list[str]) -> str:
    """JSON in ASCII, so that no text from the file can break out of the header."""
    kept: list[str] = []
    for note in notes:
        text = _for_http(note[:400])
        if len(json.dumps([*kept, text])) > _SUMMARY_BYTES:
            kept.append(f"{len(notes) - len(kept)} more notes; `evapora read` shows them all.")
            break
        kept.append(text)
    return json.dumps(fields | {"notes": kept}).replace("\x7f", "\\u007f")
