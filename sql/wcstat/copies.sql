-- Of copies of a unit with the same amounts the first is sound. Copies that differ are all faulty: any may be the wrong one.
create or replace temp table copies as
with candidates as not materialized (
    select *, (records, payroll, premium, dollars, net_payroll, net_claims, net_indemnity, net_medical) as content
    from standing_units
    where header_row is not null
)
select unit, last_row, dollars, is_damaged, min(unit) over alike as first,
    min(content) over alike is distinct from max(content) over alike as differ
from candidates semi join (select policy, sequence from candidates group by all having count(*) > 1)
    using (policy, sequence)
window alike as (partition by policy, sequence);

update units set status = if(differ, 'faulty', 'repeated')
from copies
where copies.unit = units.unit and (differ or copies.unit > first);

insert into unit_faults by name
select copies.unit, 'unit delivered twice' as edit,
    if(copies.unit in (select unit from later_corrections where number > 99), 'The report has more than 99 corrections.',
        format('This report of the policy is also at row {} of {}.', sent.source_row, sent.source_file)) as message,
    'Keep one of them, or have the newer marked as a replacement.' as advice,
    last_row as "row", 'policy_number' as "column", policy_number as value, copies.dollars
from copies join wcstat_sent as sent on part = first and record_type = 1
where copies.unit > first and not is_damaged;
