-- The exposures that stand are those that no correction has replaced.
create view standing_exposures as
select unit_exposures.*, year(policy_effective_date) as policy_year,
    case
        when kind = 'statistical' or coverage_act = 0 then 'statistical'
        when coverage_act in (from federal_acts) then 'federal'
        else coalesce(kind, 'rated')
    end as kind
from unit_exposures anti join replaced_exposures using (source_file, source_row)
left join class_kinds using (class_code);

-- Those of the state's classes count. A non-ratable element repeats its class's payroll, which counts once.
create view current_exposures as
select * exclude (kind) replace ((case when kind = 'non_ratable' then 0 else payroll end)::decimal(18, 4) as payroll)
from standing_exposures
where kind not in ('statistical', 'federal');

create or replace temp table other_exposures as
select kind, count(*) as records, sum(standard_premium) as premium, sum(manual_premium) as manual_premium
from standing_exposures
where kind in ('statistical', 'federal')
group by all;

insert into findings by name
select 'note' as severity, 'statistical codes' as edit,
    format('{:,} records of ${:,} have a statistical code, such as that of the expense constant. They are in no study.',
        records, manual_premium::bigint) as message, '' as advice, 'current_exposures' as "table"
from other_exposures
where kind = 'statistical';

-- The summaries by class and year start from this one pass.
create table exposure_totals as
select carrier, policy_year, class_code, sum(payroll) as payroll, sum(manual_premium) as manual_premium,
    sum(standard_premium) as standard_premium, count(*) as records
from current_exposures
group by all;

create or replace temp view unit_premium as
select carrier, policy_year, sum(standard_premium) as premium from exposure_totals group by all;

-- A policy year's call premium is whole from 24 months.
insert into findings by name
select 'warning' as severity, 'unit premium far from call premium' as edit,
    format('Carrier {}''s {} standard premium is {:,} in unit data and {:,} in the policy year call.',
        carrier, policy_year, coalesce(premium, 0)::bigint, standard_premium::bigint) as message,
    'Ask the carrier, or raise quality.premium_tolerance.' as advice, 'current_exposures' as "table", carrier,
    source_file as file, source_row as "row", 'standard_premium' as "column", standard_premium::bigint as value,
    abs(coalesce(premium, 0) - standard_premium) as dollars
from (
    from policy_year_call
    where valuation_year > policy_year and policy_year in (select policy_year from unit_premium)
        and policy_year between (select min(first_year) from unit_periods)
            and (select max(latest_year) from unit_periods)
    qualify valuation_year = max(valuation_year) over (partition by carrier, policy_year)
)
left join unit_premium using (carrier, policy_year)
where abs(coalesce(premium, 0) - standard_premium)
    > greatest($premium_tolerance * abs(standard_premium), $material_amount);

-- All that was reported, less what was replaced or is not the state's.
select unnest(['records', 'standard premium']),
    unnest((select [sum(records), sum(standard_premium)] from exposure_totals)),
    unnest([records - replaced - others, premium - coalesce(replaced_premium, 0) - others_premium])
from (select count(*) as records, sum(standard_premium) as premium from unit_exposures),
    (select count(*) as replaced, sum(standard_premium) as replaced_premium from replaced_exposures),
    (select coalesce(sum(records), 0) as others, coalesce(sum(premium), 0) as others_premium from other_exposures);
