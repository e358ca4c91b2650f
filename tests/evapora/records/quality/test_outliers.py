import numpy as np

from evapora.records.quality.outliers import beyond_the_fences, beyond_three_deviations, by_grubbs


def test_grubbs_turns_at_its_critical_value():
    # For 8 values at 5%, two-sided, the critical G is 2.127. These give 2.095 and 2.154.
    for last, statistic, rejected in ((13, 2.095, []), (14, 2.154, [7])):
        values = np.array([1, 2, 3, 4, 5, 6, 7, last + 0.0])
        assert abs((last - values.mean()) / values.std(ddof=1) - statistic) < 0.001
        assert np.flatnonzero(by_grubbs(values)).tolist() == rejected


def test_iterated_grubbs_finds_what_a_larger_outlier_hides():
    values = np.array([*np.tile([-1.0, 1.0], 20), 8, 100])
    assert np.flatnonzero(beyond_three_deviations(values)).tolist() == [41]
    assert np.flatnonzero(by_grubbs(values)).tolist() == [40, 41]


def test_the_fences():
    values = np.array([-4.1, 1, 2, 3, 4, 5, 6, 11.9, 12.1])  # quartiles 2 and 6: fences −4 and 12
    assert np.flatnonzero(beyond_the_fences(values)).tolist() == [0, 8]
