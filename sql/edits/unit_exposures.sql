insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'error', 'unknown class', 'This class is not in the classes table.',
    'Correct the code, or add the class to inputs/classes.',
    $table, carrier, source_file, source_row, 'class_code', class_code
from unit_exposures_records anti join classes using (class_code)
where exists (from classes);

-- A class may repeat on a policy, but the same record in two files was delivered twice.
insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
with shared as (
    -- Only a carrier and year that two files hold can have one.
    select carrier, year(policy_effective_date) as policy_year, correction
    from (select distinct carrier, policy_effective_date, correction, source_file from unit_exposures_records)
    group by all
    having count(distinct source_file) > 1
), candidates as not materialized (
    from editing semi join shared on editing.carrier = shared.carrier
        and year(content.policy_effective_date) = policy_year and content.correction = shared.correction
), suspects as (
    select hash(content) as hash from candidates group by all having count(*) > 1
)
select 'error', 'record delivered twice',
    format('The same record is in {}.', min(source_file) over (partition by content)), 'Keep one of them.',
    $table, carrier, source_file, source_row, 'policy_number', content.policy_number
from candidates
where hash(content) in (from suspects)
qualify source_file > min(source_file) over (partition by content);
