create table wcstat_links as
select distinct carrier, policy_number, policy_effective_date, state,
    new_carrier, new_policy_number, new_policy_effective_date, new_state
from wcstat_renamed_parts join raw_wcstat_parts using (part);

-- A first report that comes again after its policy was renamed would pass for a new policy.
insert into findings by name
select 'warning' as severity, 'policy number used again' as edit,
    format('A correction renamed a policy of this number to {}. This first report has the same totals, '
        || 'and is counted as another policy.', min(new_policy_number)) as message,
    'If it is the same report sent again, remove it.' as advice, 'wcstat_links' as "table", carrier,
    again.source_file as file, again.header_row as "row", 'policy_number' as "column", policy_number as value,
    again.dollars
from (from wcstat_renamed_parts join raw_wcstat_parts using (part)) as renamed
join (from raw_wcstat_parts anti join wcstat_renamed_parts using (part)) as again
    using (carrier, policy_number, policy_effective_date, state, report, payroll, premium, dollars)
where report = 1 and coalesce(renamed.correction, 0) + coalesce(again.correction, 0) = 0 and again.dollars > 0
group by carrier, policy_number, again.source_file, again.header_row, again.dollars;
