-- A policy's rows with its highest correction replace all its earlier ones.
create table replaced_exposures as
select source_file, source_row, correction, last_correction, standard_premium
from unit_exposures join (
    select carrier, policy_number, policy_effective_date, max(correction) as last_correction
    from unit_exposures
    where correction > 0
    group by all
) using (carrier, policy_number, policy_effective_date)
where correction < last_correction;
