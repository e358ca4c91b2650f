"""What each flag of an order, a water balance or a season's plan means."""

DISTRICT_FLAGS = {
    "not_yet_planted": "Nothing is planted yet on some or all of the days, which need no water.",
    "harvested": "The season is over on some or all of the days, which need no water.",
    "dormant": "The perennial is between seasons on some or all of the days, which need no water.",
    "season_start_assumed": "The perennial's season is taken to begin when FAO-56 has it begin: "
    "planted is absent, or lies in another season. Send season_start, the date of leafing out.",
    "stages_stretched": "The season is longer than FAO-56's, or FAO-56's would end in summer, so "
    "the stages were lengthened. Local stage_days are better.",
    "mid_season_assumed": "FAO-56 has no stage lengths for this crop, so its mid-season Kc is used "
    "all year. Where it rests in winter, send stage_days and the start of its season.",
    "crop_borrowed": "FAO-56 has no figures for this crop, so those of its nearest kin are used: "
    "/v1/crops says which. A local kc_curve is better.",
    "crop_assumed": "The crop's name fits several of FAO-56's crops. The reply's crop says which "
    "one was taken; /v1/crops lists the others.",
    "no_dormancy_assumed": "The place has no winter, so the perennial is taken to stay green "
    "between seasons, at Kc end. If it does rest, send its stage_days.",
    "standing_before_planted": "planted was taken as a cutting or the start of a season, so the "
    "perennial already stands before it. If it is a new planting, send season_start too.",
    "perennial_removed": "harvested was taken as the day on which the trees or the stand were "
    "removed, so no water is ordered after it. If the crop was only picked or cut, leave it out.",
    "flooding_not_included": "Only the rice's own use is ordered: none for flooding the paddy, nor "
    "for what seeps from it. Send its soil to have both.",
    "no_soil": "The field has no soil, so its depletion, past irrigations, readings, roots and "
    "irrigate_at were not used.",
    "depletion_assumed": "No depletion was sent, or it is over a year old. The soil is taken as "
    "full at planting; or, if the weather begins later, as halfway to its next irrigation.",
    "depletion_capped": "The depletion that was sent is more than the young roots can draw. Their "
    "soil is taken as wholly dry, and the rest as dry soil below them, which they meet as they "
    "grow.",
    "weather_gap": "Some past days have no ETo, so that of the days around them is used. Send "
    "every day since the depletion or the planting. A season's plan uses past years for them, and "
    "takes the field to be irrigated when due.",
    "irrigations_assumed": "No irrigations were sent, so the field is taken to have been irrigated "
    "whenever it was due. Send those that were given, or an empty list.",
    "depletion_uncertain": "The soil's start or its irrigations are not known, so the order is "
    "for the driest that the soil may be. With no record of irrigations, it replaces the week's "
    "crop ET. Send the depletion and the irrigations.",
    "roots_assumed": "FAO-56 has no roots for this field, so 1 m is taken. Send root_depth_m.",
    "water_stress": "The soil is already too dry for the crop to use all the water that it would.",
    "irrigation_already_set": "An irrigation that was sent lies in the week. It is counted as "
    "given, and is not in the order.",
    "days_left_out": "There are too many fields to list all their days, so only the latest are. "
    "All were counted. Send fewer fields to see the others.",
    "no_rain_counted": "No rain is counted on some or all of the days: the outlook gives none for "
    "them, or no past year of a season's plan has its rain.",
    "earlier_rain_not_counted": "Last week's rain was over a week's ETo, and a field with no "
    "soil is ordered water as if none had fallen. Send each field's soil.",
    "no_losses_assumed": "No efficiency was sent, so no water is allowed for losses.",
    "over_capacity": "The water that is due in the week, or in a month, does not all fit the "
    "canal in time.",
    "day_over_capacity": "The canal can carry the week's mean flow, but not that of every day. "
    "Ask for turns to have a programme that fits.",
    "rain_missing": "Some past days have no value for rain, and were taken as dry. If it did "
    "rain, the order is too large. Send precip, or a background.",
    "irrigation_not_counted": "An irrigation on or before the depletion's date was added or "
    "changed, and is not counted. This is said only once. To count it, order again from an "
    "earlier depletion or from that week's workbook.",
    "no_recent_irrigation": "The zone has no irrigation on record in the last seven days, so its "
    "crops are taken to be very dry. If water was given, add it and order again. Check also that "
    "this is the latest workbook or depletion.",
    "booking_late": "The field falls due before an irrigation that is booked. Nothing more is "
    "ordered, but the crop will be stressed while it waits. Move the booking forward.",
    "frozen": "The ground is frozen on some or all of the days, so no water is ordered for those "
    "days.",
    "waits_for_rain": "The field falls due just before forecast rain, and can afford to wait for "
    "it. If the rain does not come, ask again.",
    "stress_expected": "The crop will be short of water this week, because of the days or the "
    "depths that the field allows, its irrigate_at, or the canal's capacity.",
    "depth_raised": "The least depth of an irrigation is more than the field needs, so some water "
    "is wasted. Check min_depth_mm, the irrigation_method and the roots. With no soil, the "
    "surplus is not remembered next week.",
    "method_assumed": "FAO-56 has no figures for this way of irrigating. Gated pipe is taken as "
    "furrows, and micro-sprinklers as drip that wets 60% of the ground.",
    "paddy_kept_flooded": "A paddy is kept flooded, so allowed_depletion does not change its "
    "order. To let it dry between irrigations, send irrigate_at.",
    "reading_not_counted": "A soil-moisture reading is dated before the depletion that was sent, "
    "which does not include it. To count it, send an earlier depletion, or none.",
    "use_adjusted": "The soil-moisture readings show that the field uses more or less water than "
    "FAO-56 says. Its use is multiplied by the use_factor in its depletion.",
    "above_field_capacity": "A reading was wetter than the soil's field capacity, so the soil is "
    "taken to hold that much more. Check the probe, and the soil's water contents.",
    "waits_for_water": "The field is due this week, and some or all of its water does not fit the "
    "canal or its gate. The zone's shortfall_m3 includes that water.",
    "soil_assumed": "The field has no soil, so loam is taken. A season's total changes little "
    "with the soil, except for rice and where it rains much.",
    "season_continues": "The crop is harvested after the plan's end, so its later water is not "
    "included.",
    "few_years": "The plan rests on fewer than ten past years, so its interval was widened. With "
    "none, it rests on the station's normal ETo.",
    "years_left_out": "Some past years lack too many days, and were left out. The zone's "
    "years_left_out lists them.",
    "years_differ": "The zones' records share too few years, so the district's volumes are the "
    "sum of each place's. That takes their dry years to fall together.",
    "eto_estimated": "Some or all of the past ETo was estimated. The interval and the dry year "
    "allow for its error.",
    "dry_year_over_capacity": "The canal can carry a month's mean flow in the median year, but "
    "not in a dry one.",
    "gate_too_slow": "At its flow or rate, the field needs over 24 hours for one day's water, or "
    "over a month for a month's. Turns spread an irrigation over several days.",
}
