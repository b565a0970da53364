-- Every record that landed, with the part that it is of.
create view raw_wcstat_records as
with parts as not materialized (
    select part, source_file, carrier, policy_number, state, policy_effective_date, report, correction
    from raw_wcstat_parts
), details as not materialized (
    select part, source_row, 4 as record_type, is_previous, class_code, exposure_act, modification, rate,
        payroll::bigint as payroll, premium::bigint as premium
    from raw_wcstat_exposures
    union all by name
    select part, source_row, 5 as record_type, is_previous, class_code, claim_count, accident_date, claim_number,
        injury_code, incurred_indemnity::bigint as incurred_indemnity, incurred_medical::bigint as incurred_medical,
        paid_indemnity::bigint as paid_indemnity, paid_medical::bigint as paid_medical
    from raw_wcstat_losses
    union all by name
    from raw_wcstat_others
    union all by name
    select *, 9 as record_type from raw_wcstat_file_totals
    union all by name
    select part, header_row as source_row, 1 as record_type, correction_type, previous_report, previous_carrier,
        previous_policy_number, previous_effective_date, previous_state, risk_id, replacement
    from raw_wcstat_parts
    where header_row is not null
    union all by name
    select part, total_row as source_row, 6 as record_type, payroll, premium, claim_count, incurred_indemnity,
        incurred_medical, paid_indemnity, paid_medical, record_count
    from raw_wcstat_parts
    where total_row is not null
)
select part, source_file, source_row, record_type, carrier, policy_number, state, policy_effective_date, report,
    correction, correction_type, previous_report, previous_carrier, previous_policy_number, previous_effective_date,
    previous_state, case when is_previous then 'P' when not is_previous then 'R' end as update_type,
    class_code, exposure_act, modification, rate, payroll, premium, claim_count, accident_date, claim_number,
    injury_code, incurred_indemnity, incurred_medical, paid_indemnity, paid_medical, record_count, unit_count,
    risk_id, replacement
from details join parts using (part);

create view raw_wcstat as select * exclude (part) from raw_wcstat_records;

select (select count(header_row) + count(total_row) from raw_wcstat_parts)
    + (select count(*) from raw_wcstat_exposures) + (select count(*) from raw_wcstat_losses)
    + (select count(*) from raw_wcstat_others) + (select count(*) from raw_wcstat_file_totals) as landed;
