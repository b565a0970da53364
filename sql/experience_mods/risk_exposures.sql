-- The few policies whose risk is not simply what each of their rows says. The edits fill it in.
create table settled_policies (carrier varchar, policy_number varchar, policy_effective_date date, risk varchar);

create view risk_exposures as
select coalesce(risk, risk_id, concat(carrier, '/', policy_number)) as risk, source_file, source_row,
    carrier, policy_number, policy_effective_date, policy_year, class_code, payroll, manual_premium
from current_exposures left join settled_policies using (carrier, policy_number, policy_effective_date)
where policy_year in (select policy_year from mod_period);

create or replace temp view period_exposures as
from current_exposures
where policy_year in (select policy_year from mod_period);

create or replace temp table period_survey as
select policy_year, count(*) as records, count(risk_id) as with_id,
    bool_or(contains(risk_id, '/') or contains(carrier, '/')) as has_slash
from period_exposures
group by all;

insert into findings (severity, edit, message, advice, "table", carrier, file, "column", value)
select 'note', 'short experience period',
    format('There are no exposures for {}, so risks are rated on the payroll and claims of fewer than three years.',
        string_agg(policy_year, ' or ' order by policy_year)),
    '', 'risk_exposures', '', '', '', ''
from mod_period anti join period_survey using (policy_year)
having count(*) > 0;

-- A risk with no risk_id is named carrier/policy, so only a text with a slash can read as another's name.
select sum(with_id) > 0 as has_ids, sum(with_id) < sum(records) and bool_or(has_slash) as may_share_names
from period_survey;
