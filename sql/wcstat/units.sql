-- Gathers the units that need a closer look: those that histories.py doubts, and those that it wasn't shown.
insert into doubted_parts
select part, 2
from (
    select part from renamed
    union
    select part from raw_wcstat_parts where carrier is null or policy_effective_date is null
)
anti join doubted_parts using (part);

create or replace temp table units as
with parts as materialized (
    select *, part in (from credited_parts) as has_credit
    from named_parts join doubted_parts using (part)
    where is_ours and records > 0
), policies as (
    select carrier_key, policy_number_key, policy_effective_date, min(part) as policy from parts group by all
)
select part as unit, policy, (report * 100 + coalesce(correction, 0))::smallint as sequence,
    year(parts.policy_effective_date)::smallint as policy_year,
    'stands'::enum('stands', 'replaced', 'repeated', 'faulty', 'follows a fault') as status,
    ascii(coalesce(correction_type, ' '))::tinyint as correction_type,
    replacement is not distinct from 'R' as is_replacement, risk_id_key,
    header_row is not null as has_header, (total_row is not null)::int as totals, total_row, last_row,
    columns(['records', 'exposure_records', 'loss_records'])::int,
    coalesce(columns(['record_count', 'payroll', 'claim_count', 'incurred_indemnity', 'incurred_medical']), 0) as "\0",
    premium, columns('^net_'), dollars, is_damaged, has_unread_losses, is_renamed,
    doubt = 2 as has_irregular_claims,
    is_spread and not has_credit and not is_renamed as is_spread, true as has_history, true as has_loss_history
from parts join policies
    on parts.carrier_key is not distinct from policies.carrier_key
    and parts.policy_number_key is not distinct from policies.policy_number_key
    and parts.policy_effective_date is not distinct from policies.policy_effective_date;

-- A part with no header is of the nearest unit in its file that has the same link data.
create or replace temp table scattered as
select * from (
    select unit as part,
        coalesce(max(headed) over (alike order by unit), min(headed) over alike, min(unit) over alike) as whole
    from (
        select unit, policy, sequence, source_file, if(has_header, unit, null) as headed
        from units join raw_wcstat_parts on part = unit
        where policy in (select policy from units where not has_header)
    )
    window alike as (partition by policy, sequence, source_file)
)
qualify count(*) over (partition by whole) > 1;

create or replace temp table gathered as
select whole as unit, false as is_spread,
    max(columns(units.* exclude (
        unit, is_spread, totals, records, exposure_records, loss_records, dollars,
        net_payroll, net_per_capita, net_claims, net_indemnity, net_medical
    ))),
    sum(columns('^(totals|.*records|dollars|net_.*)$'))
from units join scattered on part = unit
group by whole;

delete from units where unit in (select part from scattered);
insert into units by name from gathered;

create or replace temp view unit_parts as
select unit as part, * from units
union all
select part, units.* from units join scattered on whole = unit where part <> whole;

create or replace temp table unit_faults (
    unit bigint, edit varchar, message varchar, advice varchar, "row" bigint, "column" varchar, value varchar,
    dollars bigint, severity varchar default 'error', needs_history boolean default false
);
