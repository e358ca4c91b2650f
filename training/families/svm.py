"""ε-regression with a Gaussian kernel, its three settings found by a genetic search."""

from collections.abc import Callable

import numpy as np
from sklearn.svm import SVR

from evapora.arrays import Floats
from training.effort import Effort
from training.families.family import Examples, Family, Fitted, Rng, Settings
from training.families.gaussian import Scaling, add_units

_NAMES = ("c", "gamma", "epsilon")
_LOWEST, _HIGHEST = np.log([1e-4, 1e-3, 0.01]), np.log([10.0, 2.0, 2.0])
# The middle of what the Campeche study found, and a smoother fit: the search starts no worse.
_KNOWN_GOOD = np.log([[4.0, 0.3, 0.25], [1.0, 0.08, 0.4]])
_MUTATION_RATE, _MUTATION_STEP = 0.3, 0.1
_MOST_DAYS = 5000  # the fit's time grows with the square of the days


def tune(examples: Examples, effort: Effort, rng: Rng) -> Settings:
    """Search on the cross-validated error."""
    sample = examples.thinned(effort.search_days)

    def error(genes: Floats) -> float:
        return sum(
            sample.take(rows).error(
                fit(sample.take(~rows), _settings(genes), rng).predict(sample.x[rows])
            )
            for rows in sample.blocks(effort.folds)
        )

    return _settings(genetic_search(error, effort.svm_population, effort.svm_generations, rng))


def genetic_search(
    error: Callable[[Floats], float], size: int, generations: int, rng: Rng
) -> Floats:
    """The best log-settings found by tournaments, blending crossover, mutation and elitism."""
    drawn = rng.uniform(_LOWEST, _HIGHEST, (size - len(_KNOWN_GOOD), len(_NAMES)))
    population = np.vstack([_KNOWN_GOOD, drawn])
    errors = np.array([error(genes) for genes in population])
    for _ in range(generations - 1):
        ranked, shape = population[np.argsort(errors)], (size - 1, len(_NAMES))
        mothers, fathers = ranked[rng.integers(size, size=(2, size - 1, 3)).min(axis=2)]
        children = mothers + rng.uniform(-0.25, 1.25, shape) * (fathers - mothers)
        steps = rng.normal(0, _MUTATION_STEP * (_HIGHEST - _LOWEST), shape)
        children = np.clip(
            children + steps * (rng.random(shape) < _MUTATION_RATE), _LOWEST, _HIGHEST
        )
        population = np.vstack([ranked[0], children])
        errors = np.array([errors.min(), *(error(genes) for genes in children)])
    return np.asarray(population[np.argmin(errors)])


def fit(examples: Examples, settings: Settings, rng: Rng) -> Fitted:
    """Inputs and target are standardised, as published."""
    examples = examples.thinned(_MOST_DAYS)
    scaling = Scaling.of(examples.x, settings["gamma"])
    middle, spread = float(examples.y.mean()), max(float(examples.y.std()), 1e-6)
    machine = SVR(C=settings["c"], gamma=1.0, epsilon=settings["epsilon"])
    machine.fit(scaling(examples.x), (examples.y - middle) / spread, examples.weights)
    centres, weights = machine.support_vectors_, machine.dual_coef_[0] * spread
    if not len(centres):  # every day lies inside the ε tube
        centres, weights = np.zeros((1, len(examples.features))), np.zeros(1)
    bias = machine.intercept_[0] * spread + middle
    return Fitted(
        lambda x: machine.predict(scaling(x)) * spread + middle,
        lambda graph: add_units(graph, scaling, centres, weights, bias),
    )


def _settings(genes: Floats) -> Settings:
    return dict(zip(_NAMES, np.exp(genes).tolist(), strict=True))


FAMILY = Family(tune, fit)
