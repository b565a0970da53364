-- As constants, they spare each scan a join.
set variable own_state = (select state from wcstat_state);
set variable first_day = (select make_date(min(first_year), 1, 1) from unit_periods);

-- A new name is that of the part that gave it.
create or replace temp table renamed as
from wcstat_renamed_parts join (
    select distinct carrier as new_carrier, policy_number as new_policy_number,
        carrier_key as new_carrier_key, policy_number_key as new_policy_number_key
    from raw_wcstat_parts_keyed
    where policy_number in (select new_policy_number from wcstat_renamed_parts)
) using (new_carrier, new_policy_number);

create or replace temp view named_parts as
select parts.* replace (
        coalesce(new_carrier, carrier) as carrier,
        coalesce(new_carrier_key, carrier_key) as carrier_key,
        coalesce(new_policy_number, policy_number) as policy_number,
        coalesce(new_policy_number_key, policy_number_key) as policy_number_key,
        coalesce(new_policy_effective_date, policy_effective_date) as policy_effective_date
    ),
    renamed.part is not null as is_renamed,
    coalesce(coalesce(new_state, state) = getvariable('own_state'), true) as is_ours
from raw_wcstat_parts_keyed as parts left join renamed using (part);

create or replace temp table credited_parts as
select distinct part
from raw_wcstat_exposures
where exposure_act = 0 and class_code in (select code from deductible_credit_codes);

create or replace temp table doubted_parts (part bigint, doubt tinyint);

-- The doubts that a part doesn't show by itself, as histories.py numbers them.
select part, 1::tinyint as doubt from credited_parts
union all
select part, 2::tinyint from renamed
union all
select part, 2::tinyint
from raw_wcstat_parts_keyed semi join renamed on carrier_key = new_carrier_key
    and policy_number_key = new_policy_number_key and policy_effective_date = new_policy_effective_date;
