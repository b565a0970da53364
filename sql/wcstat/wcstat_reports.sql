create view wcstat_reports as
select raw_wcstat.* replace (
    coalesce(new_carrier, carrier) as carrier,
    coalesce(new_policy_number, policy_number) as policy_number,
    coalesce(new_policy_effective_date, policy_effective_date) as policy_effective_date,
    coalesce(new_state, state) as state,
    coalesce(correction, 0) as correction
)
from raw_wcstat left join wcstat_links using (carrier, policy_number, policy_effective_date, state)
where coalesce(new_state, raw_wcstat.state) = (select state from wcstat_state) and record_type < 7;

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'note', 'other states', format('Records of other states, counted and set aside: {:,}.', count(*)), '',
    'wcstat_reports', '', source_file, null, '', ''
from raw_wcstat left join wcstat_links using (carrier, policy_number, policy_effective_date, state)
where coalesce(new_state, state) <> (select state from wcstat_state)
group by source_file;

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'warning', 'report level corrected', 'A correction to the report level is not applied to earlier records.',
    'Check that the unit is not now counted at both levels.',
    'wcstat_reports', carrier, source_file, source_row, 'previous_report', previous_report
from wcstat_reports
where record_type = 1 and previous_report not in (0, report);

-- A policy with an unreadable record can't agree with its totals. Its record's neighbours name it.
create or replace view wcstat_reports_incomplete as
select distinct hash(carrier, policy_number, policy_effective_date) as policy
from wcstat_reports semi join (
    select source_file, source_row + unnest([-1, 1]) as source_row from set_aside where "table" = 'raw_wcstat'
) using (source_file, source_row);

-- A unit is one header, its details and one total. Hashes keep the grouping small.
insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
with unsound as (
    select hash(carrier, policy_number, policy_effective_date, report, correction) as unit,
        count(*) as records, count_if(record_type = 1) as headers, count_if(record_type = 6) as totals,
        max(record_count) as stated
    from wcstat_reports
    group by all
    having headers <> 1 or totals <> 1 or stated not in (0, records)
)
select 'error',
    if(headers > 1, 'unit delivered twice', 'wrong unit total'),
    case
        when headers > 1 then 'This report of the policy is in the files more than once.'
        when headers = 0 or totals <> 1 then 'The unit needs one header record and one total record.'
        else format('The unit has {} records, and its total record says {}.', records, stated)
    end,
    if(headers > 1, 'Keep one of them.', 'Ask the carrier for the unit again.'),
    'wcstat_reports', carrier, source_file, source_row, 'policy_number', policy_number
from wcstat_reports join unsound on unit = hash(carrier, policy_number, policy_effective_date, report, correction)
where hash(carrier, policy_number, policy_effective_date) not in (select policy from wcstat_reports_incomplete)
qualify row_number() over (partition by unit order by source_file desc, source_row desc) = 1;
