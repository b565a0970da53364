create table wcstat_links as
select distinct carrier, policy_number, policy_effective_date, state,
    new_carrier, new_policy_number, new_policy_effective_date, new_state
from wcstat_sent join wcstat_renamed_parts using (part);

-- Each record under its policy's newest name.
create view wcstat_named as
select sent.* replace (
    coalesce(new_carrier, carrier) as carrier,
    coalesce(new_policy_number, policy_number) as policy_number,
    coalesce(new_policy_effective_date, policy_effective_date) as policy_effective_date,
    coalesce(new_state, state) as state
)
from wcstat_sent as sent left join wcstat_renamed_parts using (part);

-- A first report that comes again after its policy was renamed would pass for a new policy.
insert into findings by name
with first_reports as (
    select part, source_file, carrier, policy_number, policy_effective_date, state,
        max(source_row) filter (record_type = 1) as header_row,
        max(payroll) filter (record_type = 6) as payroll, max(premium) filter (record_type = 6) as premium,
        sum(dollars) as dollars
    from wcstat_sent semi join wcstat_links using (carrier, policy_number, policy_effective_date, state)
    where sequence = 100
    group by all
)
select 'warning' as severity, 'policy number used again' as edit,
    format('A correction renamed a policy of this number to {}. This first report has the same totals, '
        || 'and is counted as another policy.', min(new_policy_number)) as message,
    'If it is the same report sent again, remove it.' as advice, 'wcstat_links' as "table", carrier,
    again.source_file as file, again.header_row as "row", 'policy_number' as "column", policy_number as value, dollars
from (from first_reports join wcstat_renamed_parts using (part)) as renamed
join (from first_reports anti join wcstat_renamed_parts using (part)) as again
    using (carrier, policy_number, policy_effective_date, state, payroll, premium, dollars)
where dollars > 0
group by carrier, policy_number, again.source_file, again.header_row, dollars;
