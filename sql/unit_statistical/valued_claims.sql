-- Every claim record, with whether it counts. The latest policy year is taken at first report, the year
-- before at second report, and so on. A claim that is not reported again keeps its last value.
-- Its texts are keys or enums, which take far less time to store.
create or replace temp type claim_injury as enum (select text from record_texts where kind = 'injury_code' order by all);
create or replace temp type claim_status as enum ('counted', 'replaced', 'after the valuation', 'nothing incurred');

create table valued_claims_stored (
    source_file_key integer using compression uncompressed, source_row uinteger using compression uncompressed,
    policy_year integer using compression uncompressed, report integer using compression uncompressed,
    class_code_key integer using compression uncompressed, injury_code claim_injury using compression uncompressed,
    claim_count bigint using compression uncompressed,
    incurred_indemnity decimal(18, 4) using compression uncompressed,
    incurred_medical decimal(18, 4) using compression uncompressed,
    status claim_status using compression uncompressed, through_report integer using compression uncompressed
);

create table valued_claims_codes as
select list(text order by number) filter (kind = 'source_file') as files,
    list(text order by number) filter (kind = 'class_code') as classes
from record_texts;

create view valued_claims_keyed as
select files[source_file_key] as source_file, source_row::bigint as source_row, policy_year::bigint as policy_year,
    report::bigint as report, classes[class_code_key] as class_code, injury_code, claim_count, incurred_indemnity,
    incurred_medical, status, through_report::bigint as through_report, source_file_key, class_code_key
from valued_claims_stored, valued_claims_codes;

create view valued_claims as select * exclude (source_file_key, class_code_key) from valued_claims_keyed;

-- As constants, they spare each scan a join.
set variable latest_year = (select latest_policy_year from unit_assumptions);
set variable injuries = (select list(text::claim_injury order by number) from record_texts where kind = 'injury_code');

insert into valued_claims_stored by name
with dated as not materialized (
    select *, year(policy_effective_date) as policy_year, report * 100 + correction as sequence,
        getvariable('latest_year') - policy_year + 1 as due_report
    from unit_claims_keyed
), restated as (
    -- A claim's reports are kept as bits, so that one join does the work of sorting every record.
    select carrier_key, policy_number_key, policy_effective_date, claim_number_key,
        max(sequence) as last, bit_or(1::bigint << least(report, 62)) as reports, bool_or(correction > 0) as is_corrected
    from dated
    where report <= due_report and (report > 1 or correction > 0)
    group by all
), corrected as (
    select carrier_key, policy_number_key, policy_effective_date, claim_number_key, report as corrected_report,
        max(correction) as last_correction
    from dated
    where correction > 0
    group by all
), joined as (
    -- Never on a hash: DuckDB gives many numbers of 16 characters or more the same one.
    select *, reports >> (report + 1) as later
    from (
        select *, if(is_corrected, report, null) as corrected_report
        from dated left join restated using (carrier_key, policy_number_key, policy_effective_date, claim_number_key)
    )
    left join corrected using (carrier_key, policy_number_key, policy_effective_date, claim_number_key, corrected_report)
)
select source_file_key, source_row, policy_year, report, class_code_key,
    getvariable('injuries')[injury_code_key] as injury_code, claim_count, incurred_indemnity, incurred_medical,
    case
        when report > due_report then 'after the valuation'::claim_status
        when sequence < last then 'replaced'::claim_status
        when incurred_indemnity = -incurred_medical then 'nothing incurred'::claim_status
        else 'counted'::claim_status
    end as status,
    case
        when report > due_report or correction < last_correction then 0
        when later > 0 then report + bit_count(xor(later, later - 1)) - 1
        else due_report
    end as through_report
from joined;

select unnest(['records', 'incurred losses']),
    unnest((select [count(*), sum(incurred_indemnity) + sum(incurred_medical)] from valued_claims)),
    unnest((select [count(*), sum(incurred_indemnity) + sum(incurred_medical)] from unit_claims));
