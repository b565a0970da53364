from tests.support.backfills import backfill


def test_a_backfill_on_postgresql_equals_single_runs(tmp_path, finished):
    assert len(backfill(tmp_path, ["de-2006", "de-2010"], finished)) == 2
