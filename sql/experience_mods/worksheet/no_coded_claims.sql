-- An output of an earlier release has no table of coded claims, as it read no codes.
create temp table coded_claims (
    source_file varchar, source_row bigint, carrier varchar, policy_number varchar, policy_effective_date date,
    catastrophe_number bigint, left_out varchar, accident varchar, incurred_losses decimal(18, 4)
)
