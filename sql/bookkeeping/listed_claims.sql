select carrier, policy_number, claim_number, report, correction, listed.*
from listed join unit_claims using (source_file, source_row)
order by source_file, source_row
