"""The yardstick: load the unit extracts to a file, resolve corrections, and aggregate. It checks nothing."""

import sys
from pathlib import Path

import duckdb

SCRIPT = """
create table claims as from read_csv($claims, types = {class_code: varchar, injury_code: varchar});
create table exposures as from read_csv($exposures, types = {class_code: varchar});

create table losses as
select year(policy_effective_date) as policy_year, injury_code,
    count(*) as claims, sum(incurred_indemnity) as indemnity, sum(incurred_medical) as medical
from (
    from claims
    where report <= 2024 - year(policy_effective_date)
    qualify row_number() over (
        partition by carrier, policy_number, policy_effective_date, claim_number order by report desc, correction desc
    ) = 1
)
where incurred_indemnity + incurred_medical > 0 and catastrophe_number <> 12 and coverage_act = 1
group by all;

create table premium as
select year(policy_effective_date) as policy_year, class_code, sum(manual_premium), sum(standard_premium)
from (
    from exposures
    qualify correction = max(correction) over (partition by carrier, policy_number, policy_effective_date)
)
where coverage_act = 1 and class_code <> '0900'
group by all;
"""


def main(filing: Path, database: Path) -> None:
    files = {name: str(filing / "inputs" / f"unit_{name}" / "*.csv") for name in ("claims", "exposures")}
    with duckdb.connect(database) as db:
        db.execute("set enable_progress_bar = false")
        for statement in db.extract_statements(SCRIPT):
            db.execute(statement.query, {name: files[name] for name in statement.named_parameters})


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
