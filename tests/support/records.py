"""Small filings of records, whose answers can be worked out by eye."""

import re

from tests.support.filings import filing

EXPOSURES = """
carrier,policy_number,policy_effective_date,correction,class_code,payroll,manual_premium,standard_premium
10001,A,2021-03-01,0,0005,100000,5000,4500
10001,A,2021-03-01,0,8810,200000,1000,900
10001,B,2022-07-01,0,0005,100000,5000,5000
10001,B,2022-07-01,0,8810,100000,500,500
10001,B,2022-07-01,1,0005,60000,3000,3000
10001,B,2022-07-01,1,0005,20000,1000,1000
10002,C,2022-01-01,0,8810,400000,2000,2200
"""
CLAIMS = """
carrier,policy_number,policy_effective_date,report,correction,claim_number,accident_date,class_code,injury_code,incurred_indemnity,incurred_medical
10001,A,2021-03-01,1,0,closed,2021-04-01,0005,05,1000,400
10001,A,2021-03-01,1,0,grows,2021-05-01,0005,05,2000,500
10001,A,2021-03-01,2,0,grows,2021-05-01,0005,09,50000,7000
10001,A,2021-03-01,3,0,grows,2021-05-01,0005,02,900000,90000
10001,A,2021-03-01,1,0,dropped,2021-06-01,8810,06,0,300
10001,A,2021-03-01,2,0,dropped,2021-06-01,8810,06,0,0
10001,B,2022-07-01,1,0,fixed,2022-08-01,0005,09,99000,100
10001,B,2022-07-01,1,1,fixed,2022-08-01,0005,09,49999,1000
10002,C,2022-01-01,1,0,fatal,2022-02-01,8810,01,300000,999
10002,C,2022-01-01,1,0,small,2022-03-01,8810,07,0,250
"""
REFERENCE = {
    "classes": "class_code,industry_group,hazard_group,experience_rated\n0005,other,B,Y\n8810,office,A,N",
    "carriers": "carrier,stock_agency,schedule_y\n10001,Y,Y\n10002,N,Y",
    "major_thresholds": "policy_year,threshold\n2021,50000\n2022,50000",
    "deductible_levels": "deductible,reimbursement_factor\n500,1\n1000,1\n2000,1\n5000,1",
}
UNITS = "[unit_statistical]\nlatest_policy_year = 2022\nyears = 2\n"
CALL_HEADER = (
    "carrier,policy_year,valuation_year,standard_premium,"
    "paid_indemnity,paid_medical,incurred_indemnity,incurred_medical,indemnity_claims"
)


def tails(others="", **chosen):
    """The lines that give each loss measure a tail of 1, unless it is chosen here or fitted in the other settings."""
    measures = ("paid_indemnity", "paid_medical", "incurred_indemnity", "incurred_medical")
    unsaid = [name for name in measures if not re.search(rf"{name}( =|\.curve)", others)]
    return "".join(f"tail.{name} = {tail}\n" for name, tail in (dict.fromkeys(unsaid, 1) | chosen).items())


def unit_filing(folder, settings="", **tables):
    tables = REFERENCE | {"unit_exposures": EXPOSURES, "unit_claims": CLAIMS} | tables
    return filing(folder, UNITS + settings, **{name: table for name, table in tables.items() if table})


def call_filing(folder, paid, settings="", effective="2024-12-01", **tables):
    """`paid` is paid indemnity by carrier and policy year, a value for each valuation. None is a missing row."""
    lines = [
        f"{carrier},{year},{year + lag},1000000,{amount},100,{max(amount, 5000)},100,10"
        for (carrier, year), amounts in paid.items()
        for lag, amount in enumerate(amounts)
        if amount is not None
    ]
    call = "\n".join([CALL_HEADER, *lines])
    return filing(
        folder,
        f"[financial_calls]\nlae_ratio = 0.2\n{tails(settings)}{settings}\n",
        effective,
        policy_year_call=call,
        **tables,
    )
