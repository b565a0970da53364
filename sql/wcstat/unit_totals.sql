-- A total is of the policy as it then stands. Those of exposures are zero on a report of losses, and the reverse.
create or replace temp view stated as
select *, sequence // 100 as report,
    payroll > 0 or (report = 1 and exposure_records > 0) as states_payroll,
    claim_count + incurred_indemnity + incurred_medical > 0 or sequence % 100 = 0 or loss_records > 0 as states_losses,
    chr(correction_type) = 'T'
        or (sequence % 100 > 0 and exposure_records + loss_records = 0 and chr(correction_type) in ('E', 'M', ' '))
        as corrects_totals,
    (report = 1 and exposure_records > 0) or sequence = 100 or (payroll > 0 and exposure_records > 0)
        or (premium > 0 and (payroll > 0 or corrects_totals)) as states_premium
from units
where status = 'stands' and totals = 1;

create or replace temp table differing as
select stated.unit, stated.policy, stated.sequence, stated.payroll, stated.claim_count,
    stated.incurred_indemnity, stated.incurred_medical,
    sum(earlier.net_payroll)::bigint as payroll_summed, sum(earlier.net_claims)::bigint as claims_summed,
    sum(earlier.net_indemnity)::bigint as indemnity_summed, sum(earlier.net_medical)::bigint as medical_summed,
    stated.payroll not in (payroll_summed, payroll_summed - sum(earlier.net_per_capita)) as payroll_differs,
    stated.claim_count <> claims_summed or stated.incurred_indemnity <> indemnity_summed
        or stated.incurred_medical <> medical_summed as losses_differ,
    min(earlier.sequence) > 100 as lacks_first_report,
    -- A correction of an earlier report may have been sent after this one.
    bool_or(earlier.sequence < report * 100 and earlier.sequence % 100 > 0 and earlier.loss_records > 0)
        as may_be_older
from stated join (from units where status = 'stands') as earlier
    on earlier.policy = stated.policy and earlier.sequence <= stated.sequence
group by stated.unit, stated.policy, stated.sequence, stated.payroll, stated.claim_count,
    stated.incurred_indemnity, stated.incurred_medical, states_payroll, states_losses, corrects_totals
having (payroll_differs and (states_payroll or corrects_totals))
    or (losses_differ and (states_losses or corrects_totals));

-- A wrong total is put right by a later correction of the same report whose total agrees.
create or replace temp table wrong_totals as
with compared as (
    select stated.*,
        differing.* exclude (unit, policy, sequence, payroll, claim_count, incurred_indemnity, incurred_medical)
    from stated left join differing using (unit)
    where stated.policy in (select policy from differing)
)
select *,
    has_history and states_payroll and payroll_differs and sequence > coalesce(max(sequence) filter (
        (states_payroll or corrects_totals) and payroll_differs is not true) over own_report, 0) as is_payroll_wrong,
    has_loss_history and states_losses and losses_differ and sequence > coalesce(max(sequence) filter (
        (states_losses or corrects_totals) and losses_differ is not true) over own_report, 0) as are_losses_wrong,
    if(lacks_first_report, 'The policy''s first report is not in the files. ', '') as cause,
    if(sequence = 100, 'Ask the carrier.', 'Add the policy''s earlier reports, or ask the carrier.') as advice
from compared
window own_report as (partition by policy, report)
qualify is_payroll_wrong or are_losses_wrong;

insert into unit_faults by name
select unit, 'wrong unit total' as edit,
    format('{}The unit''s classes stand at a payroll of {:,}.', cause, payroll_summed) as message, advice,
    total_row as "row", 'payroll' as "column", payroll as value, premium as dollars, true as needs_history
from wrong_totals
where is_payroll_wrong and unit not in (select unit from unit_faults where needs_history);

insert into unit_faults by name
select unit, if(may_be_older, 'warning', 'error') as severity, 'wrong unit total' as edit,
    format('{}The unit stands at {:,} claims, {:,} indemnity and {:,} medical.',
        cause, claims_summed, indemnity_summed, medical_summed) as message,
    advice, total_row as "row",
    case when incurred_indemnity <> indemnity_summed then 'incurred_indemnity'
        when incurred_medical <> medical_summed then 'incurred_medical' else 'claim_count' end as "column",
    case when incurred_indemnity <> indemnity_summed then incurred_indemnity
        when incurred_medical <> medical_summed then incurred_medical else claim_count end as value,
    abs(incurred_indemnity - indemnity_summed) + abs(incurred_medical - medical_summed) as dollars,
    true as needs_history
from wrong_totals
where are_losses_wrong;
