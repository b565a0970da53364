-- Reports the units' faults, and the remarks that set nothing aside.
insert into findings by name
select severity, edit, message, advice, 'wcstat_reports' as "table", coalesce(carrier, '') as carrier,
    source_file as file, "row", "column", coalesce(value, policy_number, '') as value, unit_faults.dollars
from unit_faults join units using (unit);

insert into findings by name
select 'warning' as severity, 'previous record differs' as edit,
    if(was_standing, 'This P record is not what was last reported of the claim.',
        'This P record withdraws a claim that was never reported.') as message,
    'The R record is used. Ask the carrier whether a report is missing.' as advice, 'wcstat_reports' as "table", carrier,
    source_file as file, source_row as "row", 'claim_number' as "column", claim_number as value,
    abs(indemnity - was_indemnity) + abs(medical - was_medical) as dollars
from irregular_losses join standing_units using (unit)
where update_type = 'P' and has_loss_history and (indemnity <> was_indemnity or medical <> was_medical);

insert into findings by name
with overpaid as (
    select *, greatest(paid_indemnity - incurred_indemnity, 0) as indemnity_over,
        greatest(paid_medical - incurred_medical, 0) as medical_over
    from unit_records
    where record_type = 5 and update_type = 'R' and (paid_indemnity > incurred_indemnity or paid_medical > incurred_medical)
)
select 'warning' as severity, 'paid above incurred' as edit, 'The claim has more paid than incurred.' as message,
    'Ask the carrier.' as advice, 'wcstat_reports' as "table", carrier, source_file as file, source_row as "row",
    if(indemnity_over > 0, 'paid_indemnity', 'paid_medical') as "column",
    if(indemnity_over > 0, paid_indemnity, paid_medical) as value, indemnity_over + medical_over as dollars
from overpaid semi join standing_units using (unit);

insert into findings by name
select 'note' as severity, 'other states' as edit,
    format('Records of other states, counted and set aside: {:,}.', count(*)) as message, '' as advice,
    'wcstat_reports' as "table", '' as carrier, source_file as file, '' as "column", '' as value
from wcstat_named
where state <> (select state from wcstat_state)
group by source_file;

insert into findings by name
select 'warning' as severity, 'report level corrected' as edit,
    'A correction to the report level is not applied to earlier records.' as message,
    'Check that the unit is not now counted at both levels.' as advice, 'wcstat_reports' as "table", carrier,
    source_file as file, header_row as "row", 'previous_report' as "column", previous_report as value, dollars
from units
where previous_report not in (0, report);

-- Premium is exposure times rate: for $100 of payroll, or for one unit.
create or replace temp view priced_exposures as
select *, payroll * (rate / 1000) / if(is_counted, 10, 100) as extended
from unit_records semi join standing_units using (unit)
where is_class and update_type = 'R' and rate > 0 and payroll > 0 and exposure_act not in (from federal_acts);

insert into findings by name
select if($prices_exposure, 'error', 'note') as severity, 'another exposure basis' as edit,
    format('Class {}''s premium is its rate for each person, and not for $100 of payroll, in {:,} record{}. '
        || 'Their exposure is not counted.', class_code, count(*), if(count(*) = 1, '', 's')) as message,
    'Give the class the exposure_basis per_capita, or other, in inputs/classes.' as advice, 'wcstat_reports' as "table",
    min(source_file) as file, 'payroll' as "column", sum(premium) as dollars
from priced_exposures
where is_per_capita and not is_counted
group by class_code;

insert into findings by name
select 'warning' as severity, 'premium is not exposure times rate' as edit,
    format('The premium is {:,}, where the exposure and the rate give {:,}.{}', arg_min(premium, source_row),
        arg_min(extended, source_row)::bigint,
        if(count(*) > 1, format(' The file has {:,} such records.', count(*)), '')) as message,
    'Ask the carrier, and check the class''s exposure_basis in inputs/classes.' as advice, 'wcstat_reports' as "table",
    carrier, source_file as file, min(source_row) as "row", 'premium' as "column", arg_min(premium, source_row) as value,
    sum(abs(premium - extended)) as dollars
from priced_exposures
where is_per_capita = is_counted and abs(premium - extended) > 2 + 0.01 * premium
group by carrier, source_file;
