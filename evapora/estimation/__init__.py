"""From days of weather to estimates: checks, features, the choice of model, intervals."""
