-- Marks the units that can't be held against their policy's earlier ones, as those are not all there to be read.

-- The earlier reports of a policy from before the experience period are not to be expected.
create or replace temp table old_policies as
select policy, min(sequence) > 100 as lacks_first_report
from units
where year(policy_effective_date) < (select min(first_year) from unit_periods)
group by all
having count(distinct report) filter (correction = 0) < max(report);

-- They may also have been in a file that was refused.
update units set has_history = false, has_loss_history = false
where sequence > 100 and (
    policy in (select policy from old_policies)
    or unit in (select part from raw_wcstat_records where list_contains($refused_carriers::varchar[], carrier))
);

update units set has_loss_history = false
where policy in (select policy from units semi join unread_losses using (unit));

insert into findings by name
select 'note' as severity, 'old policies' as edit,
    format('Policies before the experience period that lack an earlier report: {:,}. Their later totals are not '
        || 'checked, and without a first report their exposures are left out.', count(distinct part)) as message,
    '' as advice, 'wcstat_reports' as "table", carrier, source_file as file, '' as "column", '' as value
from raw_wcstat_records semi join old_policies on part = policy
group by carrier, source_file;
