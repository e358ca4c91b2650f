"""Reference evapotranspiration as a library."""
