insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'error', 'unknown class', 'This class is not in the classes table.',
    'Correct the code, or add the class to inputs/classes.',
    $table, carrier, source_file, source_row, 'class_code', class_code
from unit_claims_records anti join classes using (class_code)
where exists (from classes);

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'warning', 'indemnity on a medical-only claim', 'A medical-only claim has indemnity.',
    'Correct the injury code or the amount.',
    $table, carrier, source_file, source_row, 'incurred_indemnity', format('{:.2f}', incurred_indemnity::double)
from unit_claims_records
where incurred_indemnity > 0 and injury_code in ('06', '07');

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'warning', 'accident outside the policy period',
    format('The accident is not within a year of the policy''s start, {}.', policy_effective_date),
    'Correct the date, or report the claim on its own policy.',
    $table, carrier, source_file, source_row, 'accident_date', accident_date
from unit_claims_records
where accident_date - policy_effective_date not between 0 and 364
    and accident_date not between policy_effective_date and policy_effective_date + interval 1 year;

-- Joined on a hash, to stay small: a rare collision could only hide a warning.
insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'warning', 'claim with no policy', 'No exposure record has this carrier, policy and effective date.',
    'The claim still counts. Send the policy''s exposures, or correct the policy number.',
    $table, carrier, source_file, source_row, 'policy_number', policy_number
from unit_claims_records anti join (
    select hash(carrier, policy_number, policy_effective_date) as policy from unit_exposures
) on policy = hash(carrier, policy_number, policy_effective_date)
where exists (from unit_exposures);
