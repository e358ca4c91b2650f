"""A program written against a release keeps working. Lines are added to released.txt, never cut."""

import pytest

from tests.release.surface import current, is_demand, released


@pytest.fixture(scope="module")
def names():
    return current()


def test_nothing_that_was_released_is_gone(names):
    assert sorted(line for line in released() - names if not is_demand(line)) == []


def test_nothing_becomes_public_or_required_by_accident(names):
    assert sorted(names - released()) == [], "if it is meant: python -m tests.release.surface"
