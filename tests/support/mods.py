"""A few risks whose modifications are worked out by hand, and the same plan in plain Python for any others."""

import csv
from collections import defaultdict
from contextlib import closing
from fractions import Fraction
from io import StringIO
from math import floor

import duckdb

from assets import catalog
from pipelines.build.build import Builder
from pipelines.build.plan import Plan
from pipelines.build.reuse import Reuse
from ratebureau.storage.database import read_only
from ratebureau.storage.store import Store
from tests.support.filings import filing

CLASSES = """class_code,industry_group,hazard_group,experience_rated
0005,other,B,Y
8810,office,A,Y
0908,other,C,N"""
# Its years are not the unit data's, so they must be matched.
TABLE_A = """class_code,policy_year,expected_loss_rate
0005,2018,2.50
0005,2019,2.25
0005,2020,2.00
8810,2018,0.35
8810,2019,0.29
8810,2020,0.25"""
TABLE_B = """expected_losses_from,credibility,accident_limit,limit_charge
0,0.05,10000,0.65
8000,0.15,25000,0.45
50000,0.40,100000,0.2"""
EXPOSURES = """\
carrier,policy_number,policy_effective_date,correction,class_code,payroll,manual_premium,standard_premium,risk_id
10001,PA-71,2019-03-01,0,0005,900000,40000,40000,ACME-MILLS
10001,PA-71,2020-03-01,0,0005,400000,16000,16000,ACME-MILLS
10001,PA-71,2020-03-01,0,0908,90000,9000,9000,ACME-MILLS
10001,PA-71,2021-03-01,0,0005,999999,99999,99999,MISTAKEN
10001,PA-71,2021-03-01,1,0005,440000,17600,17600,ACME-MILLS
10002,PB-72,2022-03-01,0,0005,500000,20000,20000,ACME-MILLS
10002,PB-72,2022-03-01,0,8810,200200,1000,1000,ACME-MILLS
10002,PC-73,2021-07-01,0,0005,200000,6000,6000,
10002,PC-73,2022-07-01,0,0005,175000,4000,4000,
10001,PD-74,2022-01-01,0,0005,100000,9999.99,9999,SMALL-SHOP
10001,PD-74,2022-01-01,0,0908,100000,5000,5000,SMALL-SHOP
10001,PE-75,2022-02-01,0,0005,250000,10000,10000,UNLUCKY-LTD"""
CLAIMS = """\
carrier,policy_number,policy_effective_date,report,correction,claim_number,accident_date,class_code,injury_code,incurred_indemnity,incurred_medical
10001,PA-71,2019-03-01,1,0,CL-OLD,2019-04-01,0005,05,7000,700
10001,PA-71,2020-03-01,1,0,CL-GROWS,2020-05-01,0005,05,2000,500
10001,PA-71,2020-03-01,2,0,CL-GROWS,2020-05-01,0005,05,9000,500
10001,PA-71,2020-03-01,3,0,CL-GROWS,2020-05-01,0005,09,60000,7431
10001,PA-71,2020-03-01,1,0,CL-MAID,2020-06-01,0908,05,3000,1000
10001,PA-71,2021-03-01,1,0,CL-FIXED,2021-08-01,0005,05,9000,100
10001,PA-71,2021-03-01,2,0,CL-FIXED,2021-08-01,0005,05,8000,100
10001,PA-71,2021-03-01,2,1,CL-FIXED,2021-08-01,0005,05,4000,317
10002,PB-72,2022-03-01,1,0,CL-EARLY,2022-04-01,8810,06,0,683
10002,PB-72,2022-03-01,2,0,CL-EARLY,2022-04-01,8810,05,50000,683
10001,PD-74,2022-01-01,1,0,CL-SMALL,2022-02-01,0005,06,0,250
10001,PE-75,2022-02-01,1,0,CL-ONE,2022-03-01,0005,05,20000,1234
10001,PE-75,2022-02-01,1,0,CL-TWO,2022-04-01,0005,05,30000,4321
10001,PE-75,2022-02-01,1,0,CL-THREE,2022-05-01,0005,05,40000,2143"""
TABLES = {
    "classes": CLASSES,
    "table_a": TABLE_A,
    "table_b": TABLE_B,
    "unit_exposures": EXPOSURES,
    "unit_claims": CLAIMS,
}
PLAN = "eligibility_premium = 10_000\nmaximum_mod = { base = 1.10, per_dollar = 0.00002 }"


def mods_filing(folder, plan=PLAN, **tables):
    sections = f"[unit_statistical]\nlatest_policy_year = 2022\n[experience_mods]\n{plan}\n"
    return filing(folder, sections, **{name: table for name, table in (TABLES | tables).items() if table})


def stored(folder, query):
    with closing(read_only(folder / "output" / "filing.duckdb")) as db:
        return db.sql(query).fetchall()


def mods_of(folder):
    return {risk: tuple(figures) for risk, *figures in stored(folder, "from experience_mods")}


def records(text):
    return list(csv.DictReader(StringIO(text)))


def nearest(number, places=0):
    return Fraction(floor(number * 10**places + Fraction(1, 2)), 10**places)


def by_hand(tables, latest, eligibility, base=None, per_dollar="0", last_year=None):
    """Each eligible risk's E, Ap, C, L and mod, in fractions, from tables as lists of dicts of text."""
    years = range(latest - 2, (last_year or latest) + 1)
    rated = {row["class_code"] for row in tables["classes"] if row["experience_rated"].lower() in ("y", "true")}
    shift = latest - max(int(row["policy_year"]) for row in tables["table_a"])
    rates = {(r["class_code"], int(r["policy_year"]) + shift): r["expected_loss_rate"] for r in tables["table_a"]}

    def policy(row):
        return row["carrier"], row["policy_number"], row["policy_effective_date"]

    def year(row):
        return int(row["policy_effective_date"][:4])

    last = defaultdict(int)
    for row in tables["unit_exposures"]:
        last[policy(row)] = max(last[policy(row)], int(row["correction"]))
    per_unit = {row["class_code"] for row in tables["classes"] if row.get("exposure_basis") == "per_capita"}
    owners, premium, expected = {}, defaultdict(Fraction), defaultdict(Fraction)
    for row in tables["unit_exposures"]:
        if year(row) in years and int(row["correction"]) == last[policy(row)]:
            risk = owners[policy(row)] = row["risk_id"] or f"{row['carrier']}/{row['policy_number']}"
            if row["class_code"] in rated and row.get("coverage_act") != "2":
                units = Fraction(row["payroll"]) / (1 if row["class_code"] in per_unit else 100)
                premium[risk] += Fraction(row["manual_premium"])
                expected[risk] += units * Fraction(rates[row["class_code"], year(row)])
    ordered = sorted(tables["unit_claims"], key=lambda row: (int(row["report"]), int(row["correction"])))
    newest = {(policy(r), r["claim_number"]): r for r in ordered if int(r["report"]) <= latest - year(r) + 1}
    claims = defaultdict(lambda: defaultdict(Fraction))
    left_out = {"coverage_act": "2", "catastrophe_number": "12", "settlement_code": "5", "fraud_code": "2"}.items()
    for row in newest.values():
        if year(row) in years and row["class_code"] in rated and not row.items() & left_out:
            accident = policy(row), "shared" if row.get("catastrophe_number") == "1" else row["claim_number"]
            amount = Fraction(row["incurred_indemnity"]) + Fraction(row["incurred_medical"])
            claims[owners[policy(row)]][accident] += amount
    names = ("expected_losses_from", "credibility", "accident_limit", "limit_charge")
    bands = [[Fraction(row[name]) for name in names] for row in tables["table_b"]]
    mods = {}
    for risk in premium:
        if premium[risk] >= eligibility:
            e = nearest(expected[risk])
            _, c, limit, charge = max(band for band in bands if band[0] <= e)
            ap = sum(min(claim, limit) for claim in claims[risk].values())
            mod = (ap * c + e * c * charge + e * (1 - c)) / e
            mod = min(mod, Fraction(base) + Fraction(per_dollar) * e) if base else mod
            mods[risk] = tuple(map(float, (e, ap, c, charge, nearest(mod, 3))))
    return mods


_READ = ("claim_totals", "triangle_years")


class Rated:
    """A filing's tables, built in memory. It has no profiles or reports, which are most of a small run's time."""

    def __init__(self, folder):
        plan = Plan.of(catalog.open_filing(folder))
        self.db = duckdb.connect(config={"threads": 1})
        builder = Builder(plan, Store(plan.filing, self.db), Reuse(plan.filing, folder / "output"))
        for table in plan.tables.values():
            is_spared = table.group in ("deliveries", "unit_development") and table.name not in _READ
            if not getattr(table, "watches", ()) and not is_spared:
                builder.build(table)
        self.sheets = builder.sheets

    def rows(self, query):
        return self.db.sql(query).fetchall()

    @property
    def mods(self):
        return {risk: tuple(figures) for risk, *figures in self.rows("from experience_mods")}

    def findings(self, columns="severity, edit"):
        """The study's own warnings and errors."""
        own = [table.name for table in catalog.declarations() if table.group == "experience_mods"]
        return self.rows(
            f"""select {columns} from findings where severity <> 'note' and "table" in {own} order by all"""
        )
