"""Builds a filing with large extracts in three lanes: landing them, querying their records, and all else.

Reading a file or working out an exhibit keeps one core busy, and leaves the rest to DuckDB.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from functools import partial
from threading import Condition

from duckdb import DuckDBPyConnection

from pipelines.build.plan import Plan
from pipelines.build.steps import Builder
from ratebureau.exhibits.tables import Query, Records, Table
from ratebureau.storage.database import beside

WORTH_A_LANE = 20_000_000  # Bytes of one extract.
_SECONDS_BETWEEN_NEWS = 0.2


def build_tables(builder: Builder, meanwhile: Callable[[], None]) -> None:
    """`meanwhile` is called whenever the exhibits must wait for records."""
    landing, querying, others = _lanes(builder.plan)
    if not landing:
        for table in others:
            builder.store.progress(table.title)
            builder.build(table)
        return
    turns = _Turns(builder.plan)
    with ExitStack() as stack:
        connections = [stack.enter_context(closing(beside(builder.store.db))) for _ in range(3)]
        own = [replace(builder, store=replace(builder.store, db=db, progress=turns.note)) for db in connections]
        pool = stack.enter_context(ThreadPoolExecutor(len(own)))
        lanes = [
            pool.submit(turns.take, landing, own[0]),
            pool.submit(turns.take, querying, own[1]),
            pool.submit(turns.take, others, own[2], meanwhile),
        ]
        stack.callback(_interrupt, lanes, connections)
        stack.callback(turns.stop)
        _watch(lanes, lambda: builder.store.progress(turns.news))
    builder.put_in_order()


def _lanes(plan: Plan) -> tuple[list[Table], list[Table], list[Table]]:
    landing, querying, others, large = list[Table](), list[Table](), list[Table](), set[str]()
    for table in plan.tables.values():
        if isinstance(table, Records) and table.source and plan.filing.size_of(table.source) > WORTH_A_LANE:
            lane = landing
        else:
            lane = querying if isinstance(table, Query) and not large.isdisjoint(plan.reads(table)) else others
        lane.append(table)
        if lane is not others and isinstance(table, Records) and not _is_a_profile(table):
            large.add(table.name)
    # Profiles first, as their tests and the review of deliveries can then go on beside the rest.
    return landing, sorted(querying, key=lambda table: not _is_a_profile(table)), others


def _is_a_profile(table: Table) -> bool:
    return isinstance(table, Query) and bool(table.watches)


def _watch(lanes: Sequence[Future[None]], tell: Callable[[], None]) -> None:
    """Only this thread shows progress, and only it hears Ctrl-C."""
    while True:
        tell()
        done, running = wait(lanes, _SECONDS_BETWEEN_NEWS, FIRST_EXCEPTION)
        for lane in done:
            lane.result()
        if not running:
            return


def _interrupt(lanes: Sequence[Future[None]], connections: Sequence[DuckDBPyConnection]) -> None:
    """Again and again, as a lane that is between two queries would not notice."""
    while wait(lanes, 0.01).not_done:
        for db in connections:
            db.interrupt()


@dataclass
class _Turns:
    """Each lane takes its first table whose reads are all built."""

    plan: Plan
    news: str = "Reading the extracts"
    _built: set[str] = field(default_factory=set)
    _is_stopped: bool = False
    _changed: Condition = field(default_factory=Condition)

    def take(self, tables: Sequence[Table], builder: Builder, meanwhile: Callable[[], None] = lambda: None) -> None:
        left = list(tables)
        while left:
            if not self._next(left):
                meanwhile()
            with self._changed:
                table = self._changed.wait_for(partial(self._next, left))
            assert table
            left.remove(table)
            self.note(table.title)
            builder.build(table)
            with self._changed:
                self._built.add(table.name)
                self._changed.notify_all()

    def note(self, text: str) -> None:
        self._heed_stop()
        self.news = text

    def stop(self) -> None:
        with self._changed:
            self._is_stopped = True
            self._changed.notify_all()

    def _next(self, tables: Sequence[Table]) -> Table | None:
        self._heed_stop()
        return next((table for table in tables if self._built.issuperset(self.plan.reads(table))), None)

    def _heed_stop(self) -> None:
        if self._is_stopped:
            raise CancelledError
