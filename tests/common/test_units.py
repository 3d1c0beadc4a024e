import pytest

from grader.common.units.definitions import from_pint, tabled
from grader.common.units.reading import author_unit
from grader.common.units.symbols import PINT_NAMES


def test_the_table_holds_what_pint_says():
    assert tuple(tabled()) == PINT_NAMES
    for name, unit in tabled().items():
        assert unit.same_size(from_pint(name)), name
        assert unit.angle == from_pint(name).angle, name


def test_an_author_may_use_any_unit_of_pint():
    assert author_unit("furlong").factor == pytest.approx(201.168, rel=1e-5)
