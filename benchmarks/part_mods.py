"""A risk for every ten of --rows, so a million at full size, against one bare query for the same modifications."""

import sys
from pathlib import Path

import duckdb
from timing import HERE, Options, Process, Ratio, let_files_settle, run, side_by_side

SETTINGS = """state = "Synthetic"
effective_date = 2026-12-01
synthetic = true
[unit_statistical]
latest_policy_year = 2023
[experience_mods]
eligibility_premium = 3_000
maximum_mod = { base = 1.1, per_dollar = 0.00003 }
"""
# Every risk is eligible. A tenth have no risk_id, and a fifth change carriers. A policy has one class or two.
TABLES = {
    "classes": """
        select (1000 + i)::varchar as class_code, 'other' as industry_group, 'A' as hazard_group,
            i < 290 as experience_rated
        from range(300) as _(i)""",
    "table_a": """
        select class_code, policy_year, (100 + hash(class_code, policy_year) % 200)::int * 0.01 as expected_loss_rate
        from classes, range(2021, 2024) as _(policy_year)""",
    "table_b": """
        select 100 * i * i as expected_losses_from, 0.05 + 0.005 * i as credibility, 20000 + 2000 * i as accident_limit,
            0.6 - 0.003 * i as limit_charge
        from range(190) as _(i)""",
    "unit_exposures": """
        select 10001 + (risk + (hash(risk, 1) % 5 = 0 and year = 2023)::int) % 20 as carrier,
            format('WC{:08}', risk) as policy_number, make_date(year, 1 + risk // 20 % 12, 1) as policy_effective_date,
            correction, (1000 + (risk + line * 7) % if(line = 0, 290, 300))::varchar as class_code,
            (40000 / (0.002 + hash(risk) % 1000 / 1000) + hash(risk, year, line, correction) % 9000)::bigint as payroll,
            payroll * 3 // 100 as manual_premium, manual_premium as standard_premium,
            if(hash(risk, 2) % 10 = 0, null, format('{:09}', 100000000 + risk)) as risk_id
        from range($risks) as _(risk), range(2021, 2024) as y(year), range(2) as l(line), range(2) as c(correction)
        where (line = 0 or risk % 2 = 0)
            and (correction = 0 or hash(risk, year) % 50 = 0)
        order by year, carrier, risk, correction""",
    "unit_claims": """
        select carrier, policy_number, policy_effective_date, report, 0 as correction,
            concat(policy_number[3:], year(policy_effective_date), class_code) as claim_number,
            policy_effective_date + 90 as accident_date, class_code, '05' as injury_code,
            (500 * report / (0.001 + hash(claim_number, 1) % 1000 / 1000))::bigint as incurred_indemnity,
            1 + hash(claim_number, 2) % 5000 as incurred_medical
        from (select distinct on (carrier, policy_number, policy_effective_date, class_code) * from unit_exposures),
            range(1, 4) as _(report)
        where hash(claim_number) % 5 = 0 and report <= 2024 - year(policy_effective_date)
            and (report = 1 or hash(claim_number, 3) % 3 = 0)
        order by policy_effective_date, carrier, policy_number""",
}
DIFFERENCES = """
select count(*)
from ours.experience_mods as ours full join bare.experience_mods as bare using (risk)
where (ours.expected_losses, ours.limited_losses, ours.mod)
    is distinct from (bare.expected_losses::double, bare.limited_losses::double, bare.mod::double)
"""


def risks(folder: Path, count: int) -> Path:
    """Kept for the next benchmark."""
    filing = folder / f"{count}-risks"
    if not (filing / "filing.toml").exists():
        (filing / "inputs").mkdir(parents=True, exist_ok=True)
        with duckdb.connect() as db:
            db.execute("set enable_progress_bar = false")
            for name, query in TABLES.items():
                db.execute(f"create table {name} as {query}", {"risks": count} if "$risks" in query else {})
                db.table(name).write_csv(str(filing / "inputs" / f"{name}.csv"))
        (filing / "filing.toml").write_text(SETTINGS)
        let_files_settle()
    return filing


def differences(ours: Path, bare: Path) -> int:
    with duckdb.connect() as db:
        for name, path in (("ours", ours), ("bare", bare)):
            db.execute("attach '" + str(path).replace("'", "''") + f"' as {name} (read_only)")
        return db.sql(DIFFERENCES).fetchall()[0][0]


def ratios(options: Options) -> list[Ratio]:
    count, database = options.rows // 10, options.folder / "bare-mods" / "bare.duckdb"
    filing = risks(options.folder, count)
    bare, ours = side_by_side(
        options.rounds,
        Process("bare DuckDB query for the modifications", (HERE / "bare_mods.py", filing, database), database.parent),
        run(f"`run`, {count:,} risks", filing),
    )
    if different := differences(filing / "output" / "filing.duckdb", database):
        sys.exit(f"The run and the bare query differ on {different:,} risks.")
    return [
        (f"{count:,} risks / bare DuckDB", ours.seconds / bare.seconds, 2),
        (f"peak GB at {count:,} risks", ours.gigabytes, 3),
    ]
