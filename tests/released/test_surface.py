"""A program written against a release keeps working."""

import pytest

from tests.released import surface


@pytest.fixture(scope="module")
def present():
    return surface.present()


def test_nothing_public_is_lost_or_changed(present):
    assert sorted(surface.listed() - present) == []


def test_everything_public_is_listed(present):
    """If the addition is meant, run `python -m tests.released.surface`."""
    assert sorted(present - surface.listed()) == []
