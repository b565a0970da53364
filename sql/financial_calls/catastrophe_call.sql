-- Excluding a carrier also excludes its old codes.
from raw_catastrophe_call
where carrier not in (
    select carrier from excluded_carriers
    union all
    select old_carrier from carrier_successors semi join excluded_carriers using (carrier)
)
