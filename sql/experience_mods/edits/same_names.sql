-- A risk_id may read just as a carrier and policy number do. They stay two risks, and the risk_id keeps the name.
create or replace temp table namesakes as
with owners as (
    select coalesce(risk_id, concat(carrier, '/', policy_number)) as name,
        if(risk_id is null, carrier, '') as owner, if(risk_id is null, policy_number, '') as owned
    from period_exposures anti join settled_policies using (carrier, policy_number, policy_effective_date)
    union
    select risk, '', '' from settled_policies
), shared as (
    from owners where name in (select name from owners group by all having count(*) > 1)
)
select owner as carrier, owned as policy_number, format('{} (policy of {})', name, owner) as risk
from shared
where owner <> '';

create or replace temp table renamed as
select carrier, policy_number, policy_effective_date, risk,
    min(source_file) as source_file, arg_min(source_row, (source_file, source_row)) as source_row
from period_exposures anti join settled_policies using (carrier, policy_number, policy_effective_date)
join namesakes using (carrier, policy_number)
where risk_id is null
group by carrier, policy_number, policy_effective_date, risk;

insert into settled_policies select carrier, policy_number, policy_effective_date, risk from renamed;

insert into findings (severity, edit, message, advice, "table", carrier, file, "row", "column", value)
select 'warning', 'two risks with one name',
    'This policy has no risk_id, and another risk''s name reads just as its carrier and policy number do. '
        || 'It is rated apart, with "(policy of" and its carrier after its name.',
    'If they are one employer, give this policy that risk_id.',
    $table, carrier, min(source_file), arg_min(source_row, (source_file, source_row)), 'risk_id', ''
from renamed
group by carrier, policy_number;
