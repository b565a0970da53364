"""A filing gives the same in whatever order its tables are built, and a fault in one lane stops them all."""

import errno
import threading
from graphlib import TopologicalSorter

import duckdb
import pytest

from pipelines.build import lanes, steps
from pipelines.build import run as runs
from tests.support.filings import attempt, findings, rows

pytestmark = pytest.mark.usefixtures("figures_only")


@pytest.fixture
def in_lanes(synthetic, monkeypatch):
    """The calls are small extracts, and the unit records large ones. Nothing can be kept from the last run."""
    monkeypatch.setattr(lanes, "WORTH_A_LANE", 100_000)
    (synthetic / "output" / runs.REUSE).unlink()
    return synthetic


def written(output):
    return [rows(output / name) for name in ("figures.csv", "findings.csv")]


def test_three_lanes_give_what_one_does(in_lanes, monkeypatch):
    expected, threads, build = written(in_lanes / "output"), {}, steps.Builder.build

    def noting(builder, table):
        threads[table.name] = threading.get_ident()
        build(builder, table)

    monkeypatch.setattr(steps.Builder, "build", noting)
    outcome = attempt(in_lanes)
    assert written(outcome.out) == expected
    assert len({threads[name] for name in ("raw_unit_claims", "valued_claims", "rate_level_changes")}) == 3
    assert list(outcome.steps) == [*(name for name in outcome.plan.tables if name in outcome.steps), "figures"]


def test_no_table_rests_on_one_that_it_does_not_declare(in_lanes, monkeypatch):
    def last_first(builder, meanwhile):
        plan, ready = builder.plan, []
        order = TopologicalSorter({name: plan.reads(table) for name, table in plan.tables.items()})
        order.prepare()
        while order.is_active():
            ready = sorted([*ready, *order.get_ready()], key=list(plan.tables).index)
            builder.build(plan.tables[ready[-1]])
            order.done(ready.pop())
        builder.put_in_order()

    expected = written(in_lanes / "output")
    monkeypatch.setattr(runs, "build_tables", last_first)
    assert written(attempt(in_lanes).out) == expected


def test_a_faulty_record_is_named_as_ever(in_lanes):
    path = min((in_lanes / "inputs" / "unit_claims").glob("*.csv"))
    header, first, *rest = path.read_text().splitlines(keepends=True)
    path.write_text("".join([header, first.rpartition(",")[0] + ",lots\n", *rest]))
    (error,) = findings(attempt(in_lanes), "error")
    assert (error.file, error.row, error.value) == (f"inputs/unit_claims/{path.name}", 2, "lots")


@pytest.fixture
def endless(monkeypatch):
    """Landing the claims is a query of minutes, which must be interrupted. The event is set just before it starts."""
    started, build, interrupted = threading.Event(), steps.Builder.build, []

    def building(builder, table):
        if table.name == "raw_unit_claims":
            started.set()
            try:
                builder.store.db.execute("select sum(hash(range)) from range(50_000_000_000)").fetchall()
            except duckdb.InterruptException:
                interrupted.append(table.name)
                raise
        build(builder, table)

    monkeypatch.setattr(steps.Builder, "build", building)
    yield started
    assert interrupted


def test_a_full_disk_in_one_lane_stops_a_query_in_another(in_lanes, endless, monkeypatch):
    before, build = written(in_lanes / "output"), steps.Builder.build

    def failing(builder, table):
        if table.name == "unit_exposures":
            assert endless.wait(60)
            raise OSError(errno.ENOSPC, "No space left on device")
        build(builder, table)

    monkeypatch.setattr(steps.Builder, "build", failing)
    assert [found.message for found in findings(attempt(in_lanes), "error")] == ["The disk is full."]
    assert written(in_lanes / "output") == before


def test_ctrl_c_stops_every_lane(in_lanes, endless):
    def progress(text, done, total):
        if endless.is_set():
            raise KeyboardInterrupt

    before, threads = written(in_lanes / "output"), set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        runs.run(runs.Request(in_lanes, progress=progress))
    assert set(threading.enumerate()) <= threads
    assert written(in_lanes / "output") == before
