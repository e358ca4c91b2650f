"""What deserves a look in an estimate. A day's flags are held as the bits of one integer."""

from functools import lru_cache

FLAGS = {
    "skipped": "The day could not be estimated. It has no ETo, and the total is unknown.",
    "clipped_to_zero": "The method gave a negative value, which is reported as 0.",
    "unusually_high": "Over 15 mm in a day is rare anywhere. Check the inputs and their units.",
    "outside_training_range": "The weather lies outside what the model was trained on.",
    "fallback_to_equation": "The weather is so far outside the training range that an equation "
    "was used in place of the model. Its interval may be too narrow.",
    "rs_above_clear_sky": "Solar radiation is above that of a clear sky. Check the sensor.",
    "humidity_above_100": "Relative humidity is a little over 100%, and was counted as 100%.",
    "strong_wind": "A daily mean wind over 15 m/s is rare. It may be in km/h, or a gust.",
    "pressure_not_at_station": "The pressure does not fit the elevation, as when it is reduced to "
    "sea level. The pressure for the elevation was used in its place.",
    "ra_unexpected": "The Ra that was sent does not fit the latitude and date. It must be in "
    "MJ/m²/day.",
    "duplicate_date": "Another day of the request has the same date; the total counts both.",
    "camargo_past_peak": "The day is so hot that Camargo's equation falls as temperature rises.",
    "far_from_region": "The site is far from the region's stations, or much higher or lower. "
    "The model was not validated there.",
    "neighbours_unused": "No neighbour's readings were used for this day.",
}
BIT = {name: 1 << position for position, name in enumerate(FLAGS)}


@lru_cache(maxsize=1024)
def flag_names(bits: int) -> tuple[str, ...]:
    """The names of the flags that are set."""
    return tuple(name for name, bit in BIT.items() if bits & bit)
