-- The records have no status, so a claim counts as open if it is new at the last report, or its amounts changed then.
-- A claim that is sent again as it was has a twin among the records that stood a report earlier.
create view open_claims_records as
with last as (
    select max(last_report) as last_report from triangle_years
), standing as (
    select claim_spans.*, last.last_report, coalesce(loss_limits.loss_limit, call_loss_limit.loss_limit) as loss_limit
    from claim_spans join triangle_years using (policy_year) join last on averaged_reports = last.last_report
    left join loss_limits using (policy_year) left join call_loss_limit on true
    where report <= last.last_report and through_report >= last.last_report - 1
), twins as (
    select distinct policy_year, class_code, incurred_indemnity, incurred_medical, true as is_unchanged
    from standing
    where through_report < last_report
)
select injury_type, measure, source_file, source_row, policy_year, claim_count,
    case measure when 'indemnity' then incurred_indemnity else incurred_medical end as losses,
    round(losses::double ** 2 / greatest(claim_count, 1))::hugeint as squares,
    report = last_report and report > 1 and is_unchanged is null as is_open,
    least(1, loss_limit * greatest(claim_count, 1) / abs(incurred_indemnity + incurred_medical)) as share_within_limit
from standing left join twins using (policy_year, class_code, incurred_indemnity, incurred_medical)
cross join (values ('indemnity'), ('medical')) as measures (measure)
where through_report >= last_report;

create table open_claims as
with sums as (
    select injury_type, measure, sum(claim_count) as claims, sum(claim_count) filter (is_open) as open_claims,
        sum(losses) as losses, sum(losses) filter (is_open) as open_losses,
        sum(squares) as squares, sum(squares) filter (is_open) as open_squares,
        sum((losses * share_within_limit)::decimal(18, 4)) as limited_losses,
        sum(losses) filter (is_open and share_within_limit = 1) as open_below_limit
    from open_claims_records
    group by all
)
select injury_type, measure, coalesce(columns('claims$'), 0)::bigint, round(coalesce(columns('losses$|squares$|limit$'), 0))::double
from (select distinct injury_type from injury_types) cross join (values ('indemnity'), ('medical')) as measures (measure)
left join sums using (injury_type, measure)
order by all;
