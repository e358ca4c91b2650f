"""Planning the coming week: ETo forecasts, crops, and a district's water order."""
