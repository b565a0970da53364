-- Holds each unit's total against its policy as it then stands.

-- The totals of exposures are zero on a report of losses, and the reverse. These are the ones that a unit does state.
create or replace temp view stating as
select *,
    payroll > 0 or (report = 1 and exposure_records > 0) as states_payroll,
    claim_count + incurred_indemnity + incurred_medical > 0 or correction = 0 or loss_records > 0 as states_losses,
    correction_type = 'T' or (correction > 0 and exposure_records + loss_records = 0 and correction_type in ('E', 'M', ''))
        as corrects_totals,
    (report = 1 and exposure_records > 0) or sequence = 100 or (payroll > 0 and exposure_records > 0)
        or (premium > 0 and (payroll > 0 or corrects_totals)) as states_premium
from standing_units;

create or replace temp view stated as from stating where totals = 1;

-- The totals that differ from the sum of the policy's units so far.
-- A payroll total may leave out per-capita exposure, and the payroll that a non-ratable element repeats.
create or replace temp table differing as
with summed as (
    select unit, policy, sequence, report, payroll, claim_count, incurred_indemnity, incurred_medical,
        (sum(net_payroll) over so_far)::bigint as payroll_summed, (sum(net_claims) over so_far)::bigint as claims_summed,
        (sum(net_indemnity) over so_far)::bigint as indemnity_summed,
        (sum(net_medical) over so_far)::bigint as medical_summed,
        payroll_summed - payroll not in (0, sum(net_per_capita) over so_far, sum(net_non_ratable) over so_far,
            sum(net_per_capita + net_non_ratable) over so_far) as payroll_differs,
        claim_count <> claims_summed or incurred_indemnity <> indemnity_summed or incurred_medical <> medical_summed
            as losses_differ
    from stating
    window so_far as (partition by policy order by sequence)
    qualify totals = 1 and (
        (payroll_differs and (states_payroll or corrects_totals)) or (losses_differ and (states_losses or corrects_totals))
    )
)
select summed.*, first > 100 as lacks_first_report,
    -- A correction of an earlier report may have been sent after this one.
    coalesce(first_corrected_report < report, false) as may_be_older
from summed join (
    select policy, min(sequence) as first,
        min(report) filter (correction > 0 and loss_records > 0) as first_corrected_report
    from stating semi join summed using (policy)
    group by all
) using (policy);

-- A wrong total is put right by a later correction of the same report whose total agrees.
create or replace temp table wrong_totals as
with compared as (
    select stated.*,
        differing.* exclude (unit, policy, sequence, report, payroll, claim_count, incurred_indemnity, incurred_medical)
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
    format('{}The unit stands at {:,} claim{}, {:,} indemnity and {:,} medical.',
        cause, claims_summed, if(claims_summed = 1, '', 's'), indemnity_summed, medical_summed) as message,
    advice, total_row as "row",
    case when incurred_indemnity <> indemnity_summed then 'incurred_indemnity'
        when incurred_medical <> medical_summed then 'incurred_medical' else 'claim_count' end as "column",
    case when incurred_indemnity <> indemnity_summed then incurred_indemnity
        when incurred_medical <> medical_summed then incurred_medical else claim_count end as value,
    abs(incurred_indemnity - indemnity_summed) + abs(incurred_medical - medical_summed) as dollars,
    true as needs_history
from wrong_totals
where are_losses_wrong;
