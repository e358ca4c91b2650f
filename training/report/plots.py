"""The report's pictures, as data addresses so that the page is one file."""

import base64
import calendar
import io

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from PIL import Image

from evapora.arrays import Floats, Integers
from evapora.dates import month_of
from training.validation import Outcome

_MODEL, _HARGREAVES, _REFERENCE = "#0b6e8a", "#d08b1f", "#333333"
_MONTHS = np.arange(1, 13)
_COLOURS = 48  # a palette picture is a third of the size, and looks the same


def scatter(model: Outcome, hargreaves: Outcome) -> str:
    """Each against the reference, side by side."""
    figure, panels = _figure(2, 3.9)
    top = 1.05 * max(model.target.max(), model.estimate.max(), hargreaves.estimate.max(), 1)
    for axes, outcome, name, colour in (
        (panels[0], model, "auto", _MODEL),
        (panels[1], hargreaves, "Hargreaves", _HARGREAVES),
    ):
        axes.plot(outcome.target, outcome.estimate, ".", color=colour, markersize=3, alpha=0.5)
        axes.plot([0, top], [0, top], color=_REFERENCE, linewidth=0.8)
        axes.set(
            xlim=(0, top), ylim=(0, top), xlabel="Reference, mm/day", ylabel="Estimate, mm/day"
        )
        axes.set_title(f"{name}: RMSE {outcome.rmse:.2f} mm/day", fontsize=10)
    return _address(figure)


def time_series(model: Outcome, margins: Floats) -> str:
    """The last year of one station. Gaps stay gaps."""
    figure, (axes,) = _figure(1, 3.0)
    days = np.arange(max(model.dates[0], model.dates[-1] - 364), model.dates[-1] + 1)
    shown = model.dates >= days[0]
    target, estimate = np.full((2, len(days)), np.nan)
    position = np.searchsorted(days, model.dates[shown])
    target[position], estimate[position] = model.target[shown], model.estimate[shown]
    margin = margins[month_of(days)]
    low, high = np.maximum(estimate - margin, 0), estimate + margin
    axes.fill_between(days, low, high, color=_MODEL, alpha=0.2, linewidth=0, label="90% interval")
    axes.plot(days, estimate, color=_MODEL, linewidth=0.9, label="auto")
    axes.plot(days, target, ".", color=_REFERENCE, markersize=2.5, label="Reference")
    axes.xaxis.set_major_formatter(ConciseDateFormatter(AutoDateLocator()))
    axes.set(ylabel="mm/day", ylim=(0, None))
    axes.legend(frameon=False, ncols=3, loc="lower left", bbox_to_anchor=(0, 1))
    return _address(figure)


def by_month(model: Outcome, hargreaves: Outcome, covered: Floats) -> str:
    """Error, bias and interval coverage through the year."""
    figure, (size, bias, coverage) = _figure(3, 2.9)
    for outcome, name, colour in ((hargreaves, "Hargreaves", _HARGREAVES), (model, "auto", _MODEL)):
        months = month_of(outcome.dates)
        size.plot(_MONTHS, np.sqrt(_monthly(outcome.errors**2, months)), ".-", c=colour, label=name)
        bias.plot(_MONTHS, _monthly(outcome.errors, months), ".-", c=colour)
    coverage.bar(_MONTHS, 100 * _monthly(covered, month_of(model.dates)), color=_MODEL)
    size.set_ylim(bottom=0)
    size.legend(frameon=False, fontsize=8)
    bias.axhline(0, color=_REFERENCE, linewidth=0.8)
    coverage.axhline(90, color=_REFERENCE, linewidth=0.8)
    titles = ("RMSE, mm/day", "Bias, mm/day", "Days inside the interval, %")
    for axes, title in zip((size, bias, coverage), titles, strict=True):
        axes.set_title(title, fontsize=10)
        axes.set_xticks(_MONTHS, [name[0] for name in calendar.month_abbr[1:]])
    return _address(figure)


def _monthly(values: Floats, months: Integers) -> Floats:
    counts = np.bincount(months - 1, minlength=12)
    return np.asarray(np.bincount(months - 1, values, 12) / np.where(counts, counts, np.nan))


def _figure(panels: int, height: float) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(9, height), dpi=100, layout="constrained")
    all_axes = [figure.add_subplot(1, panels, number + 1) for number in range(panels)]
    for axes in all_axes:
        axes.spines[["top", "right"]].set_visible(False)
    return figure, all_axes


def _address(figure: Figure) -> str:
    full, small = io.BytesIO(), io.BytesIO()
    figure.savefig(full, format="png")
    Image.open(full).convert("RGB").quantize(_COLOURS, Image.Quantize.MAXCOVERAGE).save(
        small, "PNG"
    )
    return "data:image/png;base64," + base64.b64encode(small.getvalue()).decode()
