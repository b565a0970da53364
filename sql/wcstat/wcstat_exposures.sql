create or replace temp view exposure_changes as
select *, hash(carrier, policy_number, policy_effective_date) as policy,
    if(update_type = 'P', -1, 1) as sign, report * 100 + correction as sequence, exposure_act <> 0 as is_class,
    if(coalesce(modification, 0) = 0, 1000, modification) as thousandths,
    -- Such an exposure is a count with one implied decimal, and its premium is not per $100.
    coalesce(premium > 10 and abs(payroll::double * rate / 10000 - premium) <= 1, false) as is_per_capita
from wcstat_reports
where record_type = 4;

create or replace temp table unit_totals as
select source_file, source_row, hash(carrier, policy_number, policy_effective_date) as policy,
    report * 100 + correction as sequence, coalesce(payroll, 0) as payroll, coalesce(premium, 0) as premium
from wcstat_reports
where record_type = 6 and (report = 1 or payroll > 0);

-- Few classes have more than one record, and only those are grouped. Hashes find them cheaply.
create or replace temp table repeated_classes as
select hash(policy, class_code) as policy_class from exposure_changes group by all having count(*) > 1;

create or replace temp view signed_exposures as
select carrier, policy_number, policy_effective_date, class_code, is_class, source_file, source_row, sequence,
    sign as records, sign * if(is_per_capita, 0, coalesce(payroll, 0)) as payroll,
    sign * premium as premium, sign * premium * thousandths as weight,
    hash(policy, class_code) in (from repeated_classes) as is_repeated
from exposure_changes;

-- A P record withdraws what was reported, and an R record states it anew. A class keeps its newest record's place.
create or replace temp table restated_classes as
select carrier, policy_number, policy_effective_date, class_code, is_class,
    arg_max(columns(['source_file', 'source_row']), (sequence << 40) + source_row), max(sequence) as sequence,
    sum(columns(['records', 'payroll', 'premium', 'weight']))::bigint
from signed_exposures
where is_repeated
group by all;

create or replace temp view standing as
select * exclude (is_repeated) from signed_exposures where not is_repeated
union all by name
from restated_classes;

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'error', 'previous record never reported',
    'The policy''s P records of this class withdraw what its R records never stated.',
    'Add the earlier reports of the policy, or ask the carrier.',
    'wcstat_exposures', carrier, source_file, source_row, 'class_code', class_code
from standing
where (least(records, payroll, premium) < 0 or (records = 0 and payroll + premium > 0))
    and hash(carrier, policy_number, policy_effective_date) not in (from wcstat_reports_incomplete);

-- A class's rank puts the largest first, and of equals the lowest code.
create or replace temp view ranked as
select *, hash(carrier, policy_number, policy_effective_date) as policy,
    weight::hugeint * 100000 - class_code::int as rank
from standing;

create or replace temp table policies as
with sums as (
    select policy, max(sequence) as last,
        sum(weight) filter (is_class and records > 0)::bigint as all_weight,
        max(rank) filter (is_class and records > 0) as largest,
        sum(premium) filter (not is_class and class_code in (select code from deductible_credit_codes))::bigint
            as credit
    from ranked
    group by all
)
-- The newest exposure report's total. A later report that restates the payroll total is one too.
select sums.*, arg_max(unit_totals.premium, unit_totals.sequence) as total
from sums left join unit_totals on sums.policy = unit_totals.policy
    and (unit_totals.sequence = last or least(unit_totals.payroll, unit_totals.premium) > 0)
group by all;

-- DuckDB takes the classes for fewer than the policies, and would hold them all in memory to join them.
set disabled_optimizers = 'join_order, build_side_probe_side';

create table wcstat_exposures as
with spread as not materialized (
    select *, rank = largest as is_largest,
        coalesce((2::hugeint * total * weight + all_weight) // nullif(2 * all_weight, 0), 0)::bigint as share
    from ranked join policies using (policy)
    where is_class and records > 0 and least(payroll, premium, weight) >= 0
), remainders as (
    select policy, coalesce(max(total), 0) - sum(share)::bigint as remainder
    from spread
    group by all
    having remainder <> 0
)
select source_file, source_row, carrier, policy_number, policy_effective_date,
    least(last - 100, 99) as correction, class_code,
    payroll::decimal(18, 4) as payroll, premium::decimal(18, 4) as manual_premium,
    greatest(share + if(is_largest, coalesce(remainder, 0), 0), 0)::decimal(18, 4) as standard_premium,
    if(is_largest, greatest(credit, 0), 0)::decimal(18, 4) as large_deductible_credit
from spread left join remainders using (policy);

reset disabled_optimizers;
drop table policies;

-- A payroll total is of the unit as it then stands. It is zero on loss corrections.
create or replace temp table wrong_totals as
with changes as (
    select policy, sequence, sum(sign * coalesce(payroll, 0)) filter (is_class) as payroll,
        sum(sign * payroll) filter (is_class and is_per_capita) as per_capita
    from exposure_changes
    group by all
)
select source_file, source_row, unit_totals.payroll as stated,
    coalesce(sum(changes.payroll), 0) as summed, coalesce(sum(per_capita), 0) as counts
from unit_totals left join changes on changes.policy = unit_totals.policy and changes.sequence <= unit_totals.sequence
where unit_totals.policy not in (from wcstat_reports_incomplete)
group by source_file, source_row, stated, unit_totals.sequence
having stated not in (summed, summed - counts) and (stated > 0 or max(changes.sequence) = unit_totals.sequence);

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'error', 'wrong unit total', format('The unit''s classes stand at a payroll of {:,}.', summed::bigint),
    'Add the policy''s earlier reports, or ask the carrier.',
    'wcstat_exposures', carrier, source_file, source_row, 'payroll', stated
from wrong_totals join wcstat_reports using (source_file, source_row);

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'warning', 'premium with no class', 'The unit has standard premium, and no class to spread it over.',
    'It is left out. Ask the carrier.', 'wcstat_exposures', carrier, source_file, source_row, 'premium', premium
from wcstat_reports semi join (
    from unit_totals anti join wcstat_exposures on policy = hash(carrier, policy_number, policy_effective_date)
    qualify sequence = max(sequence) over (partition by policy) and premium > 0
) using (source_file, source_row);

create or replace temp table units_checked as
select (select count(*) from unit_totals), (select count(*) from wrong_totals);
drop table repeated_classes;
drop table restated_classes;
drop table unit_totals;
from units_checked;
