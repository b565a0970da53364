"""The yardstick: one query from the CSV files to a table of modifications. It checks nothing, and keeps no workings."""

import sys
from pathlib import Path

import duckdb

QUERY = """
create table experience_mods as
with classes as (
    from read_csv($inputs || '/classes.csv', types = {class_code: varchar}) where experience_rated
), table_a as (
    from read_csv($inputs || '/table_a.csv', types = {class_code: varchar, expected_loss_rate: 'decimal(19, 2)'})
    semi join classes using (class_code)
), table_b as (
    from read_csv($inputs || '/table_b.csv', types = {credibility: 'decimal(4, 3)', limit_charge: 'decimal(4, 3)'})
), exposures as materialized (
    select coalesce(risk_id, concat(carrier, '/', policy_number)) as risk, carrier, policy_number,
        policy_effective_date, year(policy_effective_date) as policy_year, class_code, payroll, manual_premium
    from read_csv($inputs || '/unit_exposures.csv', types = {class_code: varchar, risk_id: varchar})
    where year(policy_effective_date) between 2021 and 2023
    qualify correction = max(correction) over (partition by carrier, policy_number, policy_effective_date)
), claims as (
    select carrier, policy_number, policy_effective_date, class_code, incurred_indemnity + incurred_medical as incurred
    from read_csv($inputs || '/unit_claims.csv', types = {class_code: varchar})
    where year(policy_effective_date) between 2021 and 2023 and report <= 2024 - year(policy_effective_date)
    qualify row_number() over (
        partition by carrier, policy_number, policy_effective_date, claim_number order by report desc, correction desc
    ) = 1
), risks as materialized (
    from (
        select risk, round(sum(payroll * expected_loss_rate) * 0.01)::bigint as e
        from exposures join table_a using (class_code, policy_year)
        group by risk
        having sum(manual_premium) >= 3000
    ) asof join table_b on e >= expected_losses_from
), losses as (
    select risk, sum(least(incurred, accident_limit))::bigint as ap
    from claims semi join classes using (class_code)
    join (select distinct carrier, policy_number, policy_effective_date, risk from exposures)
        using (carrier, policy_number, policy_effective_date)
    join risks using (risk)
    group by risk
)
select risk, e as expected_losses, coalesce(ap, 0) as limited_losses, credibility, limit_charge,
    least(
        (floor(2000 * (limited_losses * credibility + e * (credibility * limit_charge + 1 - credibility)))::bigint + e)
            // (2 * e) * 0.001,
        round(1.1 + 0.00003 * e, 3)
    ) as mod
from risks left join losses using (risk)
"""


def main(filing: Path, database: Path) -> None:
    with duckdb.connect(database) as db:
        db.execute("set enable_progress_bar = false")
        db.execute(QUERY, {"inputs": str(filing / "inputs")})


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
