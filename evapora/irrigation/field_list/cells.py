"""Reading the cells of one column, by the type and the unit that its property declares."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from evapora.errors import InputError
from evapora.irrigation.field_list.headings import ColumnMeaning
from evapora.irrigation.fields import (
    LEAP_YEAR,
    WEEKDAYS,
    Depletion,
    Irrigation,
    MoistureReading,
    Weekday,
)
from evapora.irrigation.languages import SEE_LOG
from evapora.irrigation.properties import (
    DAYS,
    DEPTH,
    FRACTION,
    WATER_CONTENT,
    Declared,
    PropertyError,
    PropertyUnit,
    declared,
)
from evapora.tables import fold, parse_numbers
from evapora.tables.names import plain
from evapora.tables.numbers import is_missing
from evapora.tables.table import shown

_DATE = r"(?<!\d)\d{1,4}[-/.](?:\d{1,2}|[^\W\d_]{3,10}\.?)[-/.]\d{1,4}(?!\d)"
_NUMBER = r"\d{1,9}(?:[.,]\d{1,20}(?!\d|[-/]))?"  # a comma before a date only parts a list
_AMOUNT = rf"({_NUMBER})(?: ?(%|(?:{'|'.join(DEPTH.factors)})\b))?"
_DATED_AMOUNT = re.compile(rf"({_DATE})[\s:=,(]{{1,9}}{_AMOUNT}\)?", re.IGNORECASE)
_STATE_PARTS = {k: v.kind for k, v in declared(Depletion).items() if k not in ("date", "mm")}
_STATE_PART = re.compile(rf"\b({'|'.join(_STATE_PARTS)})=(\d{{4}}-\d\d-\d\d|{_NUMBER})")
_DATED_KINDS = (Depletion, Sequence[Irrigation], Sequence[MoistureReading])
_SEPARATORS = " \t\r\n;,|"
_NONE_GIVEN = ("0", "none", "no", "ninguno", "sin riego", "nenhum")
_YES = ("yes", "y", "si", "sim", "true", "verdadero", "1", "x")
_NO = ("no", "nao", "false", "falso", "0")
_NEGATIVE_SIDES = {
    "latitude": ("s", "south", "sur", "sul"),
    "longitude": ("w", "o", "west", "oeste"),
}
_DAY_NAMES = (
    "monday|lunes|segunda|l", "tuesday|martes|terca", "wednesday|miercoles|quarta|x",
    "thursday|jueves|quinta|j", "friday|viernes|sexta|v", "saturday|sabado", "sunday|domingo|d",
)  # fmt: skip


class InTheLog(list[Irrigation]):
    """The irrigations of a cell that only refers to the log."""


class CellReader:
    """Reads one column. `days` has the meaning of every text that `dates_in` gave."""

    def __init__(self, meaning: ColumnMeaning, column: Declared, texts: list[str]) -> None:
        self.name, self.kind, self.unit = meaning.name, column.kind, column.about.unit
        self.factor = _factor(meaning, self.unit)
        self.is_negative = meaning.unit in _NEGATIVE_SIDES.get(self.name, ())
        self.texts = _with_years(texts) if self.name == "season_start" else texts
        self.days: Mapping[str, date | None] = {}
        self.notes: list[str] = []

    def dates_in(self) -> list[str]:
        """The texts of the column's dates, to be read together with the sheet's other dates."""
        if self.kind in _DATED_KINDS:
            return [day for text in self.texts for day, _, _ in _DATED_AMOUNT.findall(text)]
        return self.texts if self.kind is date else []

    def values(self, decimal: str | None) -> list[Any]:
        """For each cell its value in the standard unit, None if it is blank, or a PropertyError."""
        if self.kind is float:
            return self._numbers(decimal)
        if self.name in ("id", "zone", "crop", "station", "region"):  # where `NA` may be a name
            return [text or None for text in self.texts]
        parsers: dict[Any, Callable[[str], Any]] = {
            date: self._date,
            bool: self._yes_or_no,
            Sequence[float]: self._list,
            Sequence[int]: lambda text: [round(value * self.factor) for value in self._list(text)],
            Sequence[Weekday]: self._weekdays,
            Depletion: self._state,
            Sequence[Irrigation]: self._irrigations,
            Sequence[MoistureReading]: self._readings,
        }
        return [self._parsed(parsers.get(self.kind, str), text) for text in self.texts]

    def _parsed(self, parse: Callable[[str], Any], text: str) -> Any:
        # No irrigation is not the same as unknown irrigations.
        if is_missing(text) and not (self.name == "irrigations" and fold(text) == "none"):
            return None
        try:
            return parse(text)
        except PropertyError as error:
            return error

    def _numbers(self, decimal: str | None) -> list[Any]:
        bare = pd.Series([text.removesuffix("%") for text in self.texts], dtype=object)
        values, unreadable = parse_numbers(bare, decimal)
        if self.unit in (FRACTION, WATER_CONTENT):
            # No efficiency is as low as 5 per cent, but the water in a sand is.
            per_cent = values > (5 if self.name.endswith("efficiency") else 1)
            per_cent |= np.array([text.endswith("%") for text in self.texts])
            values = np.where(per_cent, values / 100, values)
            self.notes += [f"{self.name} is read in per cent."] if per_cent.any() else []
        else:
            values = -abs(values) if self.is_negative else values * self.factor
        found = [None if value != value else value for value in values.tolist()]
        for at in np.flatnonzero(unreadable).tolist():
            found[at] = PropertyError(self.name, f"{shown(self.texts[at])} is not a number.")
        return found

    def _date(self, text: str) -> date:
        if (day := self.days.get(text)) is None:
            raise PropertyError(self.name, f"{shown(text)} is not a date.")
        return day

    def _yes_or_no(self, text: str) -> bool:
        if fold(text) not in (*_YES, *_NO):
            raise PropertyError(self.name, f"{shown(text)} is neither yes nor no.")
        return fold(text) in _YES

    def _list(self, text: str) -> list[float]:
        parts = re.split(r"[\s;/|-]+", re.sub(r",\s", " ", text.strip("[]() ")))
        parts = parts[0].split(",") if len(parts) == 1 else parts
        values, _ = parse_numbers(pd.Series(parts, dtype=object))
        if np.isnan(values).any():
            message = f"{shown(text)} is not a list of numbers with spaces between."
            raise PropertyError(self.name, message)
        return list(values.tolist())

    def _weekdays(self, text: str) -> list[Weekday]:
        """Names or their first letters, with ranges such as `mon-fri` and `lunes a viernes`."""
        ranges = re.sub(r"\s*(?:[-–]|\b(?:to|a)\b)\s*", "-", plain(text))
        days: set[int] = set()
        for part in re.findall(r"[^\s,;/.+&]+", ranges):
            if part not in ("and", "y", "e"):
                ends = [self._weekday(word, text) for word in part.split("-")]
                span = range(ends[0], ends[0] + (ends[-1] - ends[0]) % 7 + 1)
                days.update(ends if len(ends) > 2 else (day % 7 for day in span))
        return [WEEKDAYS[day] for day in sorted(days)]

    def _weekday(self, word: str, text: str) -> int:
        for day, names in enumerate(_DAY_NAMES):
            if any(
                name == word or (len(word) > 1 and name.startswith(word))
                for name in names.split("|")
            ):
                return day
        raise PropertyError(self.name, f"write {shown(text)} as days of the week: mon, thu.")

    def _state(self, text: str) -> Depletion | float:
        """A bare depth gets its day from the column `depletion_date`."""
        if bare := re.fullmatch(_AMOUNT, text):
            return self._depth(bare[1], bare[2])
        parts: dict[str, Any] = {}
        for name, value in _STATE_PART.findall(text):
            kind = _STATE_PARTS[name]
            try:
                parts[name] = date.fromisoformat(value) if kind is date else kind(_number(value))
            except ValueError:
                raise PropertyError(self.name, f"{shown(value)} does not fit {name}.") from None
        dated = self._dated_amounts(_STATE_PART.sub("", text))
        if len(dated) != 1:
            raise PropertyError(self.name, f"{shown(text)} must have one day.")
        ((day, amount, unit),) = dated
        return Depletion(day, self._depth(amount, unit), **parts)

    def _irrigations(self, text: str) -> list[Irrigation]:
        if fold(text) in SEE_LOG.values():
            return InTheLog()
        dated = [] if fold(text) in _NONE_GIVEN else self._dated_amounts(text)
        for _, amount, unit in dated:
            if self.factor == 1 and not unit and re.fullmatch(r"[1-9][.,]\d{3}", amount):
                raise PropertyError(
                    self.name,
                    f"{amount} may be thousands of m³ a hectare. Write it in mm, as 120 or 1.2.",
                )
        return [Irrigation(day, self._depth(amount, unit)) for day, amount, unit in dated]

    def _readings(self, text: str) -> list[MoistureReading]:
        readings = []
        for day, amount, unit in self._dated_amounts(text):
            if unit not in ("", "%"):
                raise PropertyError(self.name, "write it in m³/m³ or in per cent.")
            in_per_cent = unit or _number(amount) > 1
            readings.append(MoistureReading(day, _number(amount) / (100 if in_per_cent else 1)))
        return readings

    def _dated_amounts(self, text: str) -> list[tuple[date, str, str]]:
        if _DATED_AMOUNT.sub("", text).strip(_SEPARATORS):
            example = "21%" if self.unit is WATER_CONTENT else "70"
            message = f"write {shown(text)} as a date and then its value: 2025-07-01 {example}."
            raise PropertyError(self.name, message)
        return [(self._date(day), *amount) for day, *amount in _DATED_AMOUNT.findall(text)]

    def _depth(self, amount: str, unit: str | None) -> float:
        """A unit in the cell comes before the heading's."""
        if unit == "%":
            raise PropertyError(self.name, "write it as a depth in mm, and not in per cent.")
        return _number(amount) * (DEPTH.factors[unit.lower()] if unit else self.factor)


def holds_counts(texts: Iterable[str]) -> bool:
    """Whether a column of irrigations only says how many there were, as many districts' do."""
    cells = [text for text in texts if text]
    has_dates = any(map(_DATED_AMOUNT.search, cells))
    return not has_dates and any(re.fullmatch(r"[1-9]\d?", cell) for cell in cells)


def _factor(meaning: ColumnMeaning, unit: PropertyUnit) -> float:
    if not meaning.unit or not unit.factors or unit is DAYS:
        return unit.factors.get(meaning.unit, 1)
    if meaning.unit not in unit.factors:
        known = ", ".join(unit.factors)
        raise InputError(
            f"{meaning.name}: {shown(meaning.unit)} is not a known unit. Use one of {known}."
        )
    return unit.factors[meaning.unit]


def _with_years(texts: list[str]) -> list[str]:
    """Days and months alone: 03-15 as the service takes it, or else as the sheet's dates are."""
    has_day_first = any(re.fullmatch(r"(1[3-9]|[23]\d)-\d\d?", text) for text in texts)
    return [_with_a_year(text, has_day_first) for text in texts]


def _with_a_year(text: str, has_day_first: bool) -> str:
    if re.fullmatch(r"(0\d|1[0-2])-\d\d", text) and not has_day_first:
        return f"{LEAP_YEAR}-{text}"
    bare = re.fullmatch(r"\d\d?([-/. ])(\d\d?|[^\W\d]{3,10})", text)
    return f"{text}{bare[1]}{LEAP_YEAR}" if bare else text


def _number(text: str) -> float:
    return float(text.replace(",", "."))
