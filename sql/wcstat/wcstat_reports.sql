-- The few parts that don't stand as they were sent: those that are left out, and corrections that were numbered on from Z.
create table wcstat_changed_parts as
select distinct part, status = 'stands' as stands, units.correction
from unit_records join (from units where status <> 'stands' or correction > 35) as units using (unit);

create view wcstat_reports as
select records.* exclude (part, sequence, sign, dollars, is_class, is_non_ratable, is_counted, is_per_capita)
    replace (coalesce(changed.correction, records.correction) as correction)
from wcstat_named as records
left join wcstat_changed_parts as changed using (part)
anti join (from set_aside where "table" = 'wcstat_reports') using (source_file, source_row)
where state = (select state from wcstat_state) and coalesce(stands, true);

select coalesce(sum(records), 0)::bigint as records, coalesce(sum(totals), 0)::bigint as totals,
    coalesce(sum(records) filter (status = 'replaced'), 0)::bigint as replaced,
    coalesce(sum(exposure_records) filter (status not in ('stands', 'replaced')), 0)::bigint as exposures_set_aside,
    coalesce(sum(loss_records) filter (status not in ('stands', 'replaced')), 0)::bigint
        + (select count(*) from unread_losses semi join standing_units using (unit)) as claims_set_aside,
    (select count(*) from unit_faults where edit = 'wrong unit total' and "column" = 'payroll') as wrong_exposures,
    (select count(*) from unit_faults where edit = 'wrong unit total' and "column" not in ('payroll', 'policy_number'))
        as wrong_claims
from units;
