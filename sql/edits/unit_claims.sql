insert into findings by name
select 'warning' as severity, 'indemnity on a medical-only claim' as edit,
    'A medical-only claim has indemnity.' as message, 'Correct the injury code or the amount.' as advice,
    $table as "table", carrier, source_file as file, source_row as "row", 'incurred_indemnity' as "column",
    format('{:.2f}', incurred_indemnity::double) as value, incurred_indemnity as dollars
from unit_claims_records
where incurred_indemnity > 0 and injury_code in ('06', '07');

insert into findings by name
select 'error' as severity, 'claim on a statistical code' as edit, 'This is a statistical code, and no class.' as message,
    'Give the class in which the claimant worked.' as advice, $table as "table", carrier, source_file as file,
    source_row as "row", 'class_code' as "column", class_code as value, incurred_indemnity + incurred_medical as dollars
from unit_claims_records semi join (from class_kinds where kind = 'statistical') using (class_code);

insert into findings by name
select 'warning' as severity, 'accident outside the policy period' as edit,
    if(policy_expiration_date is null,
        format('The accident is not within a year of the policy''s start, {}.', policy_effective_date),
        format('The policy runs from {} to {}.', policy_effective_date, policy_expiration_date)) as message,
    'Correct the date, or report the claim on its own policy.' as advice, $table as "table", carrier,
    source_file as file, source_row as "row", 'accident_date' as "column", accident_date as value,
    incurred_indemnity + incurred_medical as dollars
from unit_claims_records
where accident_date < policy_effective_date
    or accident_date > coalesce(policy_expiration_date, policy_effective_date + interval 1 year);

-- Each claim is on a policy that has exposures, if the filing has any.
create or replace temp table orphans as
select source_file, source_row, carrier, policy_number, policy_effective_date, report,
    incurred_indemnity + incurred_medical as dollars
from unit_claims_records anti join unit_exposures using (carrier, policy_number, policy_effective_date)
where exists (from unit_exposures);

-- Later reports of old policies still come once their years' exposures are no longer kept.
create or replace temp table orphans as
from orphans
where report = 1 or year(policy_effective_date) in (
    select year(policies.policy_effective_date)
    from unit_exposures as policies
    semi join orphans on year(orphans.policy_effective_date) = year(policies.policy_effective_date)
);

insert into findings by name
select 'warning' as severity, 'claim with no policy' as edit,
    'No exposure record has this carrier, policy and effective date.' as message,
    'The claim still counts. Send the policy''s exposures, or correct the policy number.' as advice,
    $table as "table", carrier, source_file as file, source_row as "row", 'policy_number' as "column",
    policy_number as value, dollars
from orphans;

-- The policies may be there under another spelling, or under another carrier's code.
insert into findings by name
with found as (
    select distinct orphans.*, policies.carrier as holder
    from orphans join unit_exposures as policies on orphans.policy_effective_date = policies.policy_effective_date
        and stem(orphans.policy_number) = stem(policies.policy_number)
), counted as (
    select carrier, holder, count(*) as records, min(source_file) as file, sum(dollars) as dollars from found group by all
)
select 'warning' as severity, 'policies under another name' as edit,
    format('{:,} of carrier {}''s claim records, of ${:,}, are on policies that the exposures have {}.',
        records, carrier, dollars::bigint,
        if(holder = carrier, 'with other leading zeros or last digits', 'under carrier ' || holder)) as message,
    if(holder = carrier, 'A spreadsheet changes such numbers. Have the file made again, with the column as text.',
        'A claim that is reported under both codes counts twice. If the carriers merged, or the code changed, '
        || 'add a row to inputs/carrier_codes.') as advice,
    $table as "table", carrier, file, 'policy_number' as "column", dollars
from counted join (select carrier, count(*) as orphaned from orphans group by all) using (carrier)
where records >= 2 and records * 2 >= orphaned;
