import numpy as np
import pytest
from scipy.sparse.csgraph import dijkstra

from pysolver.errors import BadInput
from pysolver.formats.xlsx.reader import read_snapshot
from pysolver.network import travel_times
from pysolver.network.paths import Link, with_links
from tests.support.books import MemoryHost, rows, snapshot, write_book
from xladdin.actions.travel import update_travel_times
from xladdin.cli.main import main

NAMES = {
    "Travel_Times": "Old!$A$2:$C$4",
    "Travel_Times_New": "New!$A$1:$C$3",
    "Travel_Links": "Links!$A$1:$C$1",
    "Travel_Links_Used": "Links!$F$1",
    "Travel_Checksum": "New!$E$1",
}
OLD = [[0.4, 2, 3], [2, 0.7, 4.5], [3, 4.5, 0.8]]


def sheets(*links, old=OLD):
    return {
        "Old": rows(["Győr", "Pécs", "Eger"], *old),
        "New": {},
        "Links": rows(["From", "To", "Hours"], *links),
    }


def host_with(*links, old=OLD, names=NAMES):
    return MemoryHost(snapshot(sheets(*links, old=old), names))


def new_times(book):
    return [[book.sheets["New"].values[i, j] for j in (1, 2, 3)] for i in (1, 2, 3)]


def random_network(random):
    count, junctions = random.integers(2, 9), random.integers(0, 4)
    points = random.uniform(0, 5, (count, 2))
    times = np.linalg.norm(points[:, None] - points, axis=2) + np.eye(count) * 0.5
    ends = [random.choice(count + junctions, 2, replace=False) for _ in range(6)]
    return times, [Link(int(a), int(b), random.uniform(0.05, 3)) for a, b in ends]


def by_dijkstra(times, links):
    graph = np.full((12, 12), np.inf)
    graph[: len(times), : len(times)] = times
    for a, b, time in links:
        graph[a, b] = graph[b, a] = min(graph[a, b], time)
    return dijkstra(graph)[: len(times), : len(times)] + np.diag(np.diag(times))


def test_times_are_those_of_dijkstras_method():
    random, shortened = np.random.default_rng(1), 0
    for _ in range(200):
        times, links = random_network(random)
        new = with_links(times, links)
        np.testing.assert_allclose(new, by_dijkstra(times, links), rtol=1e-12)
        shortened += (new < times).any()
    assert shortened > 100


@pytest.mark.parametrize("uneven", [False, True], ids=["distances", "one-way times with detours"])
def test_a_faster_or_further_link_never_lengthens_a_journey(uneven):
    random = np.random.default_rng(2)
    for _ in range(200):
        times, links = random_network(random)
        if uneven:
            times *= random.uniform(0.3, 3, times.shape)
        faster = [links[0]._replace(time=links[0].time * random.uniform()), *links[1:]]
        steps = [with_links(times, each) for each in ([], links[1:], links, faster)]
        assert (steps[0] == times).all()
        assert (np.diff(steps, axis=0) <= 1e-12).all()


def test_a_link_through_a_junction_shortens_onward_journeys_too():
    host = host_with(["gyor ", "M1", 0.5], [], ["m1", "EGER", "=3/2"])
    update = travel_times(host)
    assert new_times(host.book) == [[0.4, 2, 2], [2, 0.7, 4], [2, 4, 0.8]]
    assert update.junctions == ("M1",)
    assert [(j.before, j.after) for j in update.shortened] == [(3, 2), (3, 2), (4.5, 4), (4.5, 4)]
    assert [host.value(a) for a in ("Links!F2", "Links!H4")] == ["gyor ", 1.5]
    assert host.value("New!E1") == pytest.approx(2 + 13.4 + 16.9 * 2**0.5 + 14.4 * 3**0.5)


def test_removing_a_link_restores_the_old_times_and_clears_its_copy():
    host = host_with(["Győr", "Eger", 1])
    travel_times(host)
    for column in (1, 2, 3):
        del host.book.sheets["Links"].values[2, column]
    travel_times(host)
    assert new_times(host.book) == OLD
    assert host.value("Links!F2") is None


def test_detours_in_the_old_table_are_kept_and_reported():
    old = [[0, 1, 9], [1, 0, 1], [9, 1, 0]]
    host = host_with(old=old)
    assert "2 of the old times" in travel_times(host).summary()
    assert new_times(host.book) == old


@pytest.mark.parametrize(
    ("links", "message"),
    [
        ([["Győr", "Egre", 1]], "Links!B2: Egre is not a region.*Did you mean Eger"),
        ([["Győr", "X", 1], ["X", "Y", 1], ["Y", "Győr", 1]], "between two regions"),
        ([["Győr", "Eger", -1]], "Links!C2 is -1"),
        ([["Győr", "Eger", "fast"]], "Links!C2"),
        ([["Győr", "Eger", "=1/0"]], "Links!C2"),
        ([["Győr", "Eger"]], "Links!C2 has no number"),
        ([["Győr", None, 1]], "Links!B2 is empty"),
        ([["Győr", "gyor", 1]], "links Győr to itself"),
    ],
)
def test_a_bad_link_is_named_and_nothing_is_written(links, message):
    host = host_with(*links)
    with pytest.raises(BadInput, match=message):
        travel_times(host)
    assert not host.applied


@pytest.mark.parametrize(
    ("names", "old", "message"),
    [
        ({}, OLD, "no name Travel_Times,"),
        (NAMES | {"Travel_Times": "Old!$A$2:$B$4"}, OLD, "square table"),
        (NAMES | {"Travel_Times": "#REF!"}, OLD, "one rectangle"),
        (NAMES | {"Travel_Times_New": "Old!$B$2:$D$4"}, OLD, "apart from"),
        (NAMES, [[0, 1, 1], [1, 0, None], [1, 1, 0]], "Old!C3 needs a travel time"),
    ],
)
def test_a_bad_table_is_named(names, old, message):
    with pytest.raises(BadInput, match=message):
        travel_times(host_with(old=old, names=names))


def test_the_command_writes_a_copy(tmp_path, capsys):
    book = write_book(tmp_path / "roads.xlsx", sheets(["Pécs", "Eger", 1]), NAMES)
    before = book.read_bytes()
    assert main(["travel-times", str(book), "-o", str(tmp_path / "out.xlsx")]) == 0
    assert "from Pécs to Eger: 4.5 falls to 1" in capsys.readouterr().out
    assert new_times(read_snapshot(tmp_path / "out.xlsx"))[1] == [2, 0.7, 1]
    assert book.read_bytes() == before


def test_the_button_writes_to_the_open_book():
    desk = host_with(["Pécs", "Eger", 1])
    desk.progress = lambda line: None
    assert update_travel_times(desk).ok
    assert new_times(desk.book)[2] == [3, 1, 0.8]
