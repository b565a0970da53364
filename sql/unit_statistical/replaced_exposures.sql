-- A policy's rows with its highest correction replace all its earlier ones.
create table replaced_exposures_keyed as
with replaced as materialized (
    select source_row, correction, last_correction, standard_premium, source_file_key
    from unit_exposures_keyed join (
        select carrier_key, policy_number_key, policy_effective_date, max(correction) as last_correction
        from unit_exposures_keyed
        where correction > 0
        group by all
    ) using (carrier_key, policy_number_key, policy_effective_date)
    where correction < last_correction
)
select text_of('source_file', source_file_key) as source_file, * from replaced;

create view replaced_exposures as select * exclude (source_file_key) from replaced_exposures_keyed;
