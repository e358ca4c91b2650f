"""Offline work: fitting, validating and exporting models. Needs the `train` extra."""
