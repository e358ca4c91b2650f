"""A district as its users describe it: zones, their fields, and what is recorded of each field."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Literal, TypeAlias, get_args

from evapora.irrigation.properties import (
    AREA,
    CANAL_FLOW,
    DAILY_DEPTH,
    DAYS,
    DEPTH,
    FRACTION,
    GATE_FLOW,
    HOURLY_DEPTH,
    LENGTH,
    PER_CENT,
    RATIO,
    SPEED,
    WATER_CONTENT,
    Property,
    PropertyUnit,
    numpydoc_parameters,
)

Weekday: TypeAlias = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
OwnColumns: TypeAlias = Mapping[str, str | float | datetime.date]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)

M3_PER_MM_HA = 10.0
SECONDS_PER_DAY = 86_400
USE_FACTOR_LIMITS = (0.65, 1.3)  # how far readings may move a field's water use
LEAP_YEAR = 2000  # for a day and month that come with no year

# Words that several columns' names share.
ID = r"(?:id|no|num|numero|name|nombre|nome|clave|codigo)?"
DEPLETION = r"(?:depletion|agotamiento|abatimiento|deplecao)"
_EFFICIENCY = r"(?:efficiency|eff?|efic|eficiencia)"
_DATE_OF = r"(?:fecha|data|date)?(?:{})(?:date|on)?"


# fmt: off
@dataclass(frozen=True, slots=True)
class WaterContents:
    """A soil that is described by its water contents."""

    field_capacity: Annotated[float, Property(
        "The water content after the soil has drained", WATER_CONTENT, (0.02, 0.8),
        r"(?:soil)?fieldcapacity|capacidade?campo|fc|cc", "Capacidad de campo",
    )]
    wilting_point: Annotated[float, Property(
        "The water content at which roots can draw no more", WATER_CONTENT, (0, 0.6),
        r"(?:soil|permanent)?wiltingpoint|(?:punto|ponto)(?:marchitez|murcha)(?:permanente)?|"
        r"p?wp|pmp", "Punto de marchitez",
    )]
    curve_number: Annotated[float | None, Property(
        "The curve number for runoff; 75 if absent", PropertyUnit("number"), (30, 98),
        spanish="Número de curva",
    )] = None
    percolation_mm: Annotated[float | None, Property(
        "Seepage under a paddy; the nearest texture's if absent", DAILY_DEPTH, (0, 50),
        r"percolation|percolacao", "Percolación",
    )] = None


@dataclass(frozen=True, slots=True)
class Irrigation:
    """An irrigation that was given, or is booked."""

    date: Annotated[datetime.date, Property("Its day")]
    mm: Annotated[float, Property("The gross depth at the gate", DEPTH, (0, 1000))]


@dataclass(frozen=True, slots=True)
class MoistureReading:
    """A measurement of the soil's water."""

    date: Annotated[datetime.date, Property("The day at whose end it holds")]
    water_content: Annotated[float, Property(
        "The mean over the root zone", WATER_CONTENT, (0.005, 0.9),
    )]


@dataclass(frozen=True, slots=True)
class Depletion:
    """A root zone at the end of a day. `date` and `mm` suffice; send a reply's state back whole."""

    date: Annotated[datetime.date, Property("The day at whose end the state holds")]
    mm: Annotated[float, Property(
        "Dr, what the root zone lacks of field capacity", DEPTH, (0, 1000),
    )]
    surface_mm: Annotated[float | None, Property(
        "De, what the top 10 cm lack", DEPTH, (0, 100),
    )] = None
    wetted_fraction: Annotated[float | None, Property(
        "fw, the share of the surface that was last wetted; 1 if absent", FRACTION, (0.01, 1),
    )] = None
    ponded_mm: Annotated[float | None, Property(
        "Water standing in a paddy, or held above field capacity", DEPTH, (0, 2000),
    )] = None
    below_roots_mm: Annotated[float | None, Property(
        "What the soil lacks below the roots, which they meet as they grow", DEPTH, (0, 2000),
    )] = None
    snow_mm: Annotated[float | None, Property(
        "The water in the snow on the ground", DEPTH, (0, 20_000),
    )] = None
    uncertainty_mm: Annotated[float | None, Property(
        "How much drier the soil may be, if its start or its irrigations were not known", DEPTH,
        (0, 4000),
    )] = None
    irrigations_assumed: Annotated[bool | None, Property(
        "Whether to go on assuming timely irrigations while `irrigations` is absent",
    )] = None
    irrigated_mm: Annotated[float | None, Property(
        "The gross total of the irrigations so far, by which one that is sent late is noticed",
        DEPTH, (0, 1e6),
    )] = None
    irrigated_since: Annotated[datetime.date | None, Property(
        "The day of the first of those irrigations",
    )] = None
    last_irrigation: Annotated[datetime.date | None, Property(
        "The day of the last of those irrigations",
    )] = None
    last_irrigation_mm: Annotated[float | None, Property(
        "The gross depth on that day", DEPTH, (0, 1e6),
    )] = None
    extra_storage_mm: Annotated[float | None, Property(
        "What readings have shown the soil to hold above field capacity", DEPTH, (0, 2000),
    )] = None
    use_factor: Annotated[float | None, Property(
        "What readings show the field's water use to be, as a share of FAO-56's; 1 if absent",
        RATIO, USE_FACTOR_LIMITS,
    )] = None
    last_reading: Annotated[datetime.date | None, Property(
        "The day of the last soil-moisture reading that was counted",
    )] = None
    use_since_reading_mm: Annotated[float | None, Property(
        "The water that was used after that reading", DEPTH, (0, 1e6),
    )] = None


SOIL = Property(
    "A USDA texture in English or Spanish, such as `loam`; or the soil's water contents",
    columns=r"soil(?:type|texture)?|texture|(?:tipo|textura)?(?:suelo|solo)|textura",
    spanish="Suelo",
)


# Not frozen, because a district makes many, and a frozen one takes four times as long to make.
@dataclass(slots=True, kw_only=True)
class Field:
    """A field of land: a `crop` and when it was `planted`, or a `kc`, or a curve of its own."""

    id: Annotated[str, Property(
        "The field's name",
        columns=rf"{ID}(?:field|plot|parcel|parcela|lote|predio|campo|finca|talhao)?{ID}",
        spanish="Parcela",
    )] = "field"
    area_ha: Annotated[float, Property(
        "The irrigated area", AREA, (0, 1e6),
        r"(?:area|superficie|sup)(?:sembrada|regada)?|has?|hectares|hectareas|acres", "Superficie",
    )] = 0.0
    crop: Annotated[str | None, Property(
        "An id or a name in /v1/crops", columns=r"crop(?:name|type)|cultura", spanish="Cultivo",
    )] = None
    planted: Annotated[datetime.date | None, Property(
        "Day 1 of the season. A perennial's season begins on it every year",
        columns=_DATE_OF.format("planted|planting|sown|sowing|siembra|plantacion|plantio"),
        spanish="Siembra",
    )] = None
    harvested: Annotated[datetime.date | None, Property(
        "The last day that needs water",
        columns=_DATE_OF.format("harvest|harvested|cosecha|colheita"), spanish="Cosecha",
    )] = None
    application_efficiency: Annotated[float | None, Property(
        "Net over gross water; 1, with a flag, if absent", FRACTION, (0.05, 1),
        rf"(?:application|irrigation|field)?{_EFFICIENCY}(?:aplicacion|aplicacao|riego|parcelaria)?",
        "Eficiencia de aplicación",
    )] = None
    kc: Annotated[float | None, Property(
        "A fixed crop coefficient, in place of a curve", RATIO, (0, 2),
        r"cropcoefficient|coeficientecultivo", "Kc",
    )] = None
    kc_curve: Annotated[Sequence[float] | None, Property(
        "Kc ini, Kc mid and Kc end", RATIO, (0, 2), spanish="Curva de Kc",
    )] = None
    stage_days: Annotated[Sequence[int] | None, Property(
        "The initial, development, mid-season and late stages", DAYS, (0, 730),
        r"stages|diasetapas", "Etapas",
    )] = None
    height_m: Annotated[float | None, Property(
        "The crop's full height; the table's if absent", LENGTH, (0, 50),
        r"(?:crop)?height|alturacultivo", "Altura",
    )] = None
    perennial: Annotated[bool | None, Property(
        "Whether the season comes again each year", columns=r"perene", spanish="Perenne",
    )] = None
    season_start: Annotated[datetime.date | None, Property(
        "When a perennial's season begins each year: MM-DD, or a date in any year",
        columns=r"startseason|(?:fecha)?(?:inicio(?:temporada|ciclo)|brotacion)",
        spanish="Inicio de temporada",
    )] = None
    soil: Annotated[str | WaterContents | None, SOIL] = None
    root_depth_m: Annotated[float | None, Property(
        "Zr, the deepest roots; the crop's if absent", LENGTH, (0.05, 5),
        r"root(?:ing)?depth|roots|raices|zr|(?:prof|profundidade?)(?:raiz|raices|raizes|radicular)",
        "Profundidad de raíces",
    )] = None
    allowed_depletion: Annotated[float | None, Property(
        "FAO-56's p, the share of the total available water at which stress begins; the crop's if "
        "absent", FRACTION, (0.05, 0.95),
        rf"allowabledepletion|depletionfraction|{DEPLETION}(?:permisible|permitido|admisible)",
        "Agotamiento permisible",
    )] = None
    irrigation_method: Annotated[str | None, Property(
        "`surface`, `furrow`, `alternate furrow`, `sprinkler`, `pivot`, `micro-sprinkler` or "
        "`drip`, in English or Spanish",
        columns=r"irrigation(?:system|type)|(?:metodo|sistema|tipo)(?:riego|irrigacao)",
        spanish="Sistema de riego",
    )] = None
    irrigate_at: Annotated[float | None, Property(
        "The share of the total available water at which to irrigate; `allowed_depletion` if "
        "absent. It does not move the point where stress begins", FRACTION, (0.01, 0.95),
        r"mad|managementallow(?:ed|able)depletion|trigger|umbral|regaral?|criterioriego",
        "Umbral de riego",
    )] = None
    min_depth_mm: Annotated[float | None, Property(
        "The least gross depth of one irrigation; usual for the `irrigation_method` if absent",
        DEPTH, (0, 500), r"min(?:imum)?(?:irrigation)?depth|laminamin|dosismin(?:ima)?",
        "Lámina mínima",
    )] = None
    max_depth_mm: Annotated[float | None, Property(
        "The greatest gross depth of one irrigation; usual for the `irrigation_method` if absent",
        DEPTH, (1, 1000), r"max(?:imum)?(?:irrigation)?depth|laminamax|dosismax(?:ima)?",
        "Lámina máxima",
    )] = None
    irrigation_days: Annotated[Sequence[Weekday] | None, Property(
        "The days of the week on which the field may be irrigated; any if absent",
        columns=r"(?:watering|allowed|week)days|diassemana|diasirrigacao", spanish="Días de riego",
    )] = None
    flow_l_s: Annotated[float | None, Property(
        "The flow at the field's gate. Each irrigation then has `hours`", GATE_FLOW, (0.001, 1e5),
        r"(?:gate)?flow(?:rate)?|(?:caudal|gasto)(?:toma)?|vazao", "Caudal",
    )] = None
    application_rate_mm_h: Annotated[float | None, Property(
        "The gross rate of the sprinklers or drippers, in place of `flow_l_s`", HOURLY_DEPTH,
        (0.05, 500), r"(?:application|precipitation|sprinkler)rate|(?:tasa|intensidad)aplicacion",
        "Pluviometría",
    )] = None
    depletion: Annotated[Depletion | None, Property(
        "The last known state of the root zone", DEPTH, columns=DEPLETION, spanish="Agotamiento",
    )] = None
    irrigations: Annotated[Sequence[Irrigation] | None, Property(
        "All irrigations since `depletion`, given or booked. With neither, timely ones are assumed",
        DEPTH,
        columns=r"irrigationsgiven|riegos(?:aplicados|dados)|irrigacoes", spanish="Riegos",
    )] = None
    soil_moisture: Annotated[Sequence[MoistureReading] | None, Property(
        "Readings, which correct the depletion and the field's water use", WATER_CONTENT,
        columns=r"(?:soil)?(?:moisture|watercontent)(?:readings)?|humedadvolumetrica|umidadesolo",
        spanish="Humedad del suelo",
    )] = None
    own_columns: Annotated[OwnColumns | None, Property(
        "A spreadsheet's other columns, by their headings. An order's workbook keeps them",
    )] = None

    if TYPE_CHECKING:
        # The public functions also take dates as text, and records as dictionaries or Series.
        def __init__(self, **properties: object) -> None: ...


# The public reference is made from this docstring, and so from the declarations.
Field.__doc__ = f"""{Field.__doc__}

A date may be a text such as `2025-04-15`. `soil` and `depletion` may be dictionaries, as in a
request. `irrigations` and `soil_moisture` may be lists of dictionaries, or Series indexed by date.

Parameters
----------
{numpydoc_parameters(Field)}
"""


@dataclass(frozen=True, slots=True, kw_only=True)
class Zone:
    """The fields behind one canal head."""

    id: Annotated[str, Property(
        "The zone's name",
        columns=rf"{ID}(?:zone|zona|module|modulo|sector|setor|seccion|canal){ID}", spanish="Zona",
    )]
    fields: Sequence[Field]
    conveyance_efficiency: Annotated[float | None, Property(
        "Water at the gates over water at the head; 1, with a flag, if absent", FRACTION, (0.05, 1),
        rf"conveyance{_EFFICIENCY}?|{_EFFICIENCY}(?:conduccion|conducao)",
        "Eficiencia de conducción",
    )] = None
    capacity_m3_s: Annotated[float | None, Property(
        "The most that the canal carries", CANAL_FLOW, (0, 1e5),
        r"(?:canal)?(?:capacity|capacidade?)(?:canal)?", "Capacidad",
    )] = None
    rain_efficiency: Annotated[float | None, Property(
        "The share of the rain that enters the soil: 0 under a roof. If absent, a soil's curve "
        "number sets the runoff, and a field with no soil keeps 0.8", FRACTION, (0, 1),
        rf"rain{_EFFICIENCY}|{_EFFICIENCY}(?:lluvia|chuva)", "Eficiencia de lluvia",
    )] = None
    wind: Annotated[float | None, Property(
        "The mid-season mean wind at 2 m, which adjusts Kc. `units` applies to it", SPEED, (0, 15),
        r"vento", "Viento",
    )] = None
    rhmin: Annotated[float | None, Property(
        "The mid-season mean of the minimum humidity, together with `wind`", PER_CENT, (1, 100),
        spanish="HR mín",
    )] = None
    soil: Annotated[str | WaterContents | None, SOIL] = None  # of the fields that name none
# fmt: on
