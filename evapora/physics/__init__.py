"""The equations, as plain functions on arrays in standard units."""
