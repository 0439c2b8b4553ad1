import pickle

import pytest

from pysolver.book.cell_map import CellArrays, CellMap, overlaid
from pysolver.book.snapshot import ErrorValue

CELLS = {(row, column): row + column / 8 for row in range(1, 40) for column in (1, 2, 16384)}
CELLS |= {(2, 1): "text", (3, 2): True, (4, 1): ErrorValue.NA, (5, 2): "", (6, 1): None}


def mapped(cells=CELLS):
    return CellMap(CellArrays.of(cells))


def test_it_answers_as_a_dictionary_before_and_after_it_makes_one():
    cells = mapped()
    for position in [(0, 0), (1, 3), (1, 65537), (99, 1), *CELLS]:
        for each in (cells, mapped()):
            assert (position in each) == (position in CELLS)
            assert repr(each.get(position, "absent")) == repr(CELLS.get(position, "absent"))
    assert list(mapped()) == list(CELLS)
    assert list(mapped().items()) == list(CELLS.items())
    assert mapped() == CELLS == pickle.loads(pickle.dumps(mapped()))
    with pytest.raises(KeyError):
        mapped()[1, 3]


@pytest.mark.parametrize("change", [{(1, 1): 0.0}, {(2, 1): "other"}, {(50, 1): 1.0}])
def test_a_change_shows_in_comparisons_and_in_the_arrays(change):
    cells = mapped()
    assert cells == mapped() != mapped(CELLS | change)
    cells.update(change)
    assert cells != mapped()
    assert overlaid(cells) == overlaid(mapped(), change) == CELLS | change


def test_cells_out_of_order_keep_their_order():
    backwards = dict(reversed(CELLS.items()))
    assert list(mapped(backwards).items()) == list(backwards.items())
    assert mapped(backwards)[2, 1] == "text"


def test_an_amended_copy_leaves_the_original():
    cells = mapped()
    expected = {p: v for p, v in CELLS.items() if p != (1, 1)} | {(2, 1): 5.0, (2, 9): "new"}
    assert cells.amended({(1, 1), (2, 1), (70, 1)}, {(2, 1): 5.0, (2, 9): "new"}) == expected
    assert cells == CELLS
