-- A class may repeat on a policy. Only the policies on which one does can have been sent again.
create or replace temp table repeated_classes as
select carrier, policy_number, policy_effective_date, correction, class_code
from unit_exposures_records
group by all
having count(*) > 1;

create or replace temp table repeating as
select * exclude (risk_id), struct_pack(carrier, policy_number, policy_effective_date, correction) as policy
from unit_exposures_records semi join repeated_classes using (carrier, policy_number, policy_effective_date, correction);

insert into findings by name
select 'error' as severity, 'record delivered twice' as edit,
    format('The same record is in {}.', min(source_file) over alike) as message, 'Keep one of them.' as advice,
    $table as "table", carrier, source_file as file, source_row as "row", 'policy_number' as "column",
    policy_number as value, standard_premium as dollars
from repeating
window alike as (
    partition by carrier, policy_number, policy_effective_date, correction, class_code,
        payroll, manual_premium, standard_premium, large_deductible_credit
)
qualify source_file > min(source_file) over alike;

create or replace temp table sendings as
select policy, carrier, reported_carrier, source_file, min(source_row) as first_row, min(policy_number) as policy_number,
    list(distinct class_code) as classes, count(*) as records, sum(standard_premium) as premium,
    bit_xor(hash(class_code, payroll, manual_premium, standard_premium)) as content,
    max(source_row) - min(source_row) + 1 > count(*) and min(times) > 1 as is_repeated_apart
from (select *, count(*) over (partition by policy, source_file, class_code) as times from repeating)
group by all;

-- One file may end in the middle of a policy, so a lone policy in two files only warns, unless it is all of a file.
insert into findings by name
with sizes as (
    select source_file, count(*) as size from unit_exposures_records semi join sendings using (source_file) group by all
), sized as (
    from sendings join sizes using (source_file)
)
select if(again.reported_carrier = first.reported_carrier and (count(*) > 1 or sum(again.records) = again.size),
        'error', 'warning') as severity,
    'policy sent again' as edit,
    format('{:,} of carrier {}''s policies here {} also in {}, with the same correction number and other amounts, '
        || 'so ${:,} of premium counts twice.',
        count(*), again.carrier, if(count(*) = 1, 'is', 'are'), first.source_file, sum(again.premium)::bigint) as message,
    'Give the newer records a higher correction number, or remove the older ones.' as advice,
    $table as "table", again.carrier, again.source_file as file, min(again.first_row) as "row",
    'policy_number' as "column", arg_min(again.policy_number, again.first_row) as value, sum(again.premium) as dollars
from sized as again join sized as first using (policy)
where (again.size, first.source_file) < (first.size, again.source_file) and again.content <> first.content
    and (list_has_all(first.classes, again.classes) or list_has_all(again.classes, first.classes))
group by again.carrier, again.reported_carrier, first.reported_carrier, again.source_file, again.size, first.source_file;

insert into findings by name
select 'warning' as severity, 'policy sent again' as edit,
    format('{:,} of carrier {}''s policies have every class twice or more, in rows that are apart, '
        || 'so ${:,} of premium may count twice.', count(*), carrier, (sum(premium) / 2)::bigint) as message,
    'If they were sent again, give the newer records a higher correction number.' as advice,
    $table as "table", carrier, source_file as file, min(first_row) as "row", 'policy_number' as "column",
    arg_min(policy_number, first_row) as value, sum(premium) / 2 as dollars
from sendings
where is_repeated_apart
group by carrier, source_file
having count(*) > 1 or max(len(classes)) > 1;

insert into findings by name
select 'warning' as severity, 'policy under two codes' as edit,
    format('{:,} policies are first reported under two codes that inputs/carrier_codes joins as carrier {}. '
        || 'Each is taken as one policy.', count(*), carrier) as message,
    'If they are different policies, give those of one code other numbers.' as advice,
    $table as "table", carrier, min(file) as file, sum(premium) as dollars
from (
    select carrier, policy_number, policy_effective_date, min(source_file) as file, sum(standard_premium) as premium
    from unit_exposures_records
    where correction = 0 and carrier in (select carrier from carrier_successors)
    group by all
    having min(reported_carrier) <> max(reported_carrier)
)
group by carrier;
