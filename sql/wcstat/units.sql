-- Gathers the state's records into units. A unit is numbered by the part that has its header, so in the order of delivery.

-- A record whose state can't be read may be of this one.
create or replace temp view state_records as
from wcstat_named where coalesce(state = (select state from wcstat_state), true);

-- A part with no header is of the last unit before it that has the same link data, or else of the first in its file.
create or replace temp table scattered_parts as
with headless as (
    select distinct part, source_file, carrier, policy_number, policy_effective_date, sequence
    from state_records anti join (from wcstat_sent where record_type = 1) using (part)
), headers as (
    select part, source_file, carrier, policy_number, policy_effective_date, sequence, part as header
    from state_records semi join headless using (source_file)
    where record_type = 1
)
select part, coalesce(max(header) over (alike order by part), min(header) over alike, min(part) over alike) as unit
from (from headless union all by name from headers)
window alike as (partition by source_file, carrier, policy_number, policy_effective_date, sequence)
qualify header is null;

create or replace temp view unit_records as
select state_records.*, coalesce(unit, part) as unit from state_records left join scattered_parts using (part);

create or replace temp table units as
with summed as (
    select unit, source_file, carrier, policy_number, policy_effective_date, sequence,
        max(source_row) as last_row, count(*) as records, sum(dollars)::bigint as dollars,
        -- Its header.
        max(source_row) filter (record_type = 1) as header_row, max(risk_id) as risk_id,
        coalesce(max(correction_type), '') as correction_type, max(previous_report) as previous_report,
        coalesce(bool_or(replacement = 'R'), false) as is_replacement,
        -- What its details add to the policy.
        count(*) filter (record_type = 4) as exposure_records, count(*) filter (record_type = 5) as loss_records,
        coalesce(sum(sign * payroll) filter (is_class), 0)::bigint as net_payroll,
        coalesce(sum(sign * payroll) filter (is_class and is_per_capita), 0)::bigint as net_per_capita,
        coalesce(sum(sign * payroll) filter (is_class and is_non_ratable and not is_per_capita), 0)::bigint
            as net_non_ratable,
        coalesce(sum(sign * greatest(claim_count, 1)) filter (record_type = 5), 0)::bigint as net_claims,
        coalesce(sum(sign * incurred_indemnity) filter (record_type = 5), 0)::bigint as net_indemnity,
        coalesce(sum(sign * incurred_medical) filter (record_type = 5), 0)::bigint as net_medical,
        -- Its total record. A blank is zero, but for standard premium.
        count(*) filter (record_type = 6) as totals, max(source_row) filter (record_type = 6) as total_row,
        max(premium) filter (record_type = 6) as premium,
        coalesce(max(columns([
            'record_count', 'payroll', 'claim_count', 'incurred_indemnity', 'incurred_medical'
        ])) filter (record_type = 6), 0) as "\0"
    from unit_records
    group by unit, source_file, carrier, policy_number, policy_effective_date, sequence
)
select *, sequence // 100 as report, sequence % 100 as correction,
    min(unit) over (partition by carrier, policy_number, policy_effective_date) as policy,
    'stands'::enum('stands', 'replaced', 'repeated', 'faulty', 'follows a fault') as status,
    false as is_damaged, true as has_history, true as has_loss_history
from summed;

create or replace temp view standing_units as from units where status = 'stands';

-- The fields that can't be read. Link data has the record type 0.
create or replace temp table field_faults as
select faults.*, unit, sequence
from raw_wcstat_faults as faults join unit_records using (part, source_row);

-- Where a file breaks off, its last unit may too. The file's finding says so, and the unit needs none.
create or replace temp table cut_off as
select unit, source_file, source_row, record_type
from unit_records semi join (
    select source_file, max(source_row) as source_row
    from raw_wcstat_records
    where list_contains($broken_files::varchar[], source_file)
    group by all
) using (source_file, source_row);

-- A loss that can't be read doesn't damage its unit, as it may be set aside alone.
update units set is_damaged = true
where unit in (select unit from field_faults where record_type <> 5)
    or unit in (select unit from cut_off where record_type <> 6);

-- An error here sets its unit apart. One that `needs_history` was found by holding the unit against earlier ones.
create or replace temp table unit_faults (
    unit bigint, edit varchar, message varchar, advice varchar, "row" bigint, "column" varchar, value varchar,
    dollars bigint, severity varchar default 'error', needs_history boolean default false
);
