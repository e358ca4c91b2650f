"""The Spanish of the sheets that we write for people to read."""

from typing import Literal, TypeAlias

from evapora.sheets import Sheet

Language: TypeAlias = Literal["en", "es"]

SHEET_TITLES = {
    "order": "pedido", "turns": "turnos", "fields": "parcelas", "irrigations": "riegos",
    "season": "temporada", "months": "meses", "crops": "cultivos",
}  # fmt: skip
# In an order's workbook, this stands in the cell `irrigations` of each field that has a soil.
SEE_LOG = {"en": "see log", "es": "ver riegos"}
_HEADINGS = {
    "level": "Nivel", "zone": "Zona", "field": "Parcela", "crop": "Cultivo", "date": "Fecha",
    "area_ha": "Superficie (ha)", "kc": "Kc", "eto_mm": "ETo (mm)", "etc_mm": "ETc (mm)",
    "effective_rain_mm": "Lluvia efectiva (mm)", "net_mm": "Lámina neta (mm)",
    "gross_mm": "Lámina bruta (mm)", "volume_m3": "Volumen (m³)",
    "volume_low_m3": "Volumen bajo (m³)", "volume_high_m3": "Volumen alto (m³)",
    "flow_m3_s": "Caudal (m³/s)", "flow_l_s": "Caudal (l/s)", "hours": "Horas",
    "capacity_m3_s": "Capacidad (m³/s)", "shortfall_m3": "Volumen que no cabe (m³)",
    "flags": "Avisos", "due": "Próximo riego", "depletion": "Agotamiento", "month": "Mes",
    "years": "Años", "volume_dry_m3": "Volumen en año seco (m³)", "capacity_m3": "Capacidad (m³)",
    "start_hour": "Hora de apertura",
    "volume_m3_ha": "Volumen (m³/ha)", "volume_dry_m3_ha": "Volumen en año seco (m³/ha)",
}  # fmt: skip
_LEVELS = {"district": "distrito", "zone": "zona", "field": "parcela"}


def sheet_title(name: str, language: Language) -> str:
    """The title of one of our sheets."""
    return SHEET_TITLES[name] if language == "es" else name


def in_language(sheet: Sheet, language: Language) -> Sheet:
    """The sheet with its headings and levels translated. Names and flags stay as they are."""
    if language == "en":
        return sheet
    header, *rows = sheet
    if header[0] == "level":
        rows = [[_LEVELS[level], *rest] for level, *rest in rows]
    return [[_HEADINGS.get(h) or h.replace("volume_m3_", "Volumen (m³) ") for h in header], *rows]
