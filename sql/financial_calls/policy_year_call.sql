-- Excluding a carrier also excludes its old codes.
from raw_policy_year_call
where carrier not in (
    select carrier from excluded_carriers
    union all
    select old_carrier from carrier_successors semi join excluded_carriers using (carrier)
)
