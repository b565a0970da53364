create view wcstat_reports as
select records.* exclude (part) replace (
    coalesce(new_carrier, carrier) as carrier,
    coalesce(new_policy_number, policy_number) as policy_number,
    coalesce(new_policy_effective_date, policy_effective_date) as policy_effective_date,
    coalesce(new_state, state) as state,
    coalesce(changed.correction, records.correction, 0) as correction
)
from raw_wcstat_records as records
left join wcstat_renamed_parts using (part)
left join wcstat_changed_parts as changed using (part)
anti join (from set_aside where "table" = 'wcstat_reports') using (source_file, source_row)
where coalesce(new_state, records.state) = (select state from wcstat_state) and record_type < 7
    and coalesce(stands, true);

insert into unit_faults by name
with standing as materialized (
    from irregular_losses semi join (from units where status = 'stands' and has_loss_history) using (unit)
)
select unit, 'warning' as severity, 'previous record differs' as edit,
    if(was_standing, 'This P record is not what was last reported of the claim.',
        'This P record withdraws a claim that was never reported.') as message,
    'The R record is used. Ask the carrier whether a report is missing.' as advice, source_row as "row",
    'claim_number' as "column", identifier_of('claim_number', claim_number_key) as value,
    abs(indemnity - was_indemnity) + abs(medical - was_medical) as dollars
from standing
where differs and (was_standing or indemnity + medical > 0);

insert into findings by name
select severity, edit, message, advice, 'wcstat_reports' as "table", coalesce(carrier, '') as carrier,
    source_file as file, "row", "column", coalesce(value, policy_number, '') as value, unit_faults.dollars
from unit_faults join named_parts on part = unit;

create or replace temp table overpaid as
select part, source_file, source_row, columns('^paid_')::bigint,
    greatest(paid_indemnity - incurred_indemnity, 0) as indemnity_over,
    greatest(paid_medical - incurred_medical, 0) as medical_over
from raw_wcstat_losses
where not is_previous and (paid_indemnity > incurred_indemnity or paid_medical > incurred_medical);

insert into findings by name
select 'warning' as severity, 'paid above incurred' as edit, 'The claim has more paid than incurred.' as message,
    'Ask the carrier.' as advice, 'wcstat_reports' as "table", parts.carrier, losses.source_file as file,
    source_row as "row", if(indemnity_over > 0, 'paid_indemnity', 'paid_medical') as "column",
    if(indemnity_over > 0, losses.paid_indemnity, losses.paid_medical) as value,
    indemnity_over + medical_over as dollars
from overpaid as losses
join named_parts as parts using (part)
anti join (from wcstat_changed_parts where not stands) using (part)
where is_ours;

insert into findings by name
select 'note' as severity, 'other states' as edit,
    format('Records of other states, counted and set aside: {:,}.', sum(records)::bigint) as message, '' as advice,
    'wcstat_reports' as "table", '' as carrier, source_file as file, '' as "column", '' as value
from named_parts
where not is_ours and records > 0
group by source_file;

insert into findings by name
select 'warning' as severity, 'report level corrected' as edit,
    'A correction to the report level is not applied to earlier records.' as message,
    'Check that the unit is not now counted at both levels.' as advice, 'wcstat_reports' as "table", carrier,
    source_file as file, header_row as "row", 'previous_report' as "column", previous_report as value, dollars
from named_parts
where is_ours and previous_report not in (0, report);

select (select coalesce(sum(records), 0)::bigint from named_parts where is_ours) as records,
    (select count(total_row) from named_parts where is_ours) as totals,
    coalesce(sum(records) filter (status = 'replaced'), 0)::bigint as replaced,
    count_if(status not in ('stands', 'replaced'))::bigint + (select count(*) from unread_losses) > 0 as has_faults,
    coalesce(sum(exposure_records) filter (status not in ('stands', 'replaced')), 0)::bigint as exposures_set_aside,
    coalesce(sum(loss_records) filter (status not in ('stands', 'replaced')), 0)::bigint
        + (select count(*) from unread_losses semi join standing_parts using (part)) as claims_set_aside,
    (select count(*) from unit_faults where edit = 'wrong unit total' and "column" = 'payroll') as wrong_exposures,
    (select count(*) from unit_faults where edit = 'wrong unit total' and "column" not in ('payroll', 'policy_number'))
        as wrong_claims
from units;
