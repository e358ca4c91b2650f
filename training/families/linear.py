"""Multiple linear regression."""

import numpy as np

from training.families.family import Examples, Family, Fitted, Rng, Settings

_RIDGE = 10.0  # for corrections, whose features are near copies of one another


def fit(examples: Examples, settings: Settings, rng: Rng) -> Fitted:
    """Weighted least squares. A correction with no days to learn from is zero."""
    roots = np.sqrt(examples.weights)
    design = np.column_stack([np.ones(len(examples)), examples.x]) * roots[:, None]
    size = design.shape[1]
    penalty = np.sqrt(_RIDGE * examples.corrects) * np.eye(size)
    solution = np.linalg.lstsq(
        np.vstack([design, penalty]), np.concatenate([examples.y * roots, np.zeros(size)])
    )[0]
    coefficients = dict(zip(("intercept", *examples.features), solution.tolist(), strict=True))
    return Fitted(lambda x: solution[0] + x @ solution[1:], coefficients=coefficients)


FAMILY = Family(lambda examples, effort, rng: {}, fit)
