"""Records that add up to a published summary give the published results. Each is a sample of its own."""

from tests.support.filings import EXAMPLES, assert_published, built, edit, read, rows, write

CODES = {"death": 1, "permanent_total": 2, "major": 3, "minor": 4, "temporary_total": 5, "medical_only": 6}
CLASSES = "class_code,industry_group,hazard_group,experience_rated\n1,manufacturing,I,Y\n2,contracting,I,Y\n3,other,I,Y"


def spread(total, count):
    each, extra = divmod(int(total), int(count))
    return [each + (number < extra) for number in range(int(count))]


def claim(number, year, report, code, indemnity, medical):
    policy = {"carrier": 1, "policy_number": "P", "policy_effective_date": f"{year}-01-01", "report": report}
    facts = {"claim_number": number, "accident_date": f"{year}-06-01", "class_code": 1, "injury_code": code}
    return policy | facts | {"incurred_indemnity": indemnity, "incurred_medical": medical}


def exposure(number, year, class_code, manual, standard):
    policy = {"carrier": 1, "policy_number": f"P{number}", "policy_effective_date": f"{year}-01-01"}
    return policy | {"class_code": class_code, "payroll": 1, "manual_premium": manual, "standard_premium": standard}


def from_records(folder, summary, latest_year, **tables):
    (folder / "inputs" / f"{summary}.csv").unlink()
    with (folder / "filing.toml").open("a") as file:
        file.write(f"\n[unit_statistical]\nlatest_policy_year = {latest_year}\n")
    for name, table in tables.items():
        write(folder, name, table)
    return built(folder)


def test_the_injury_table_of_2003(example):
    folder, claims = example("de-2003"), []
    for row in read(folder, "losses_by_injury"):
        count, code = row["claim_count"] or 5000, CODES[row["injury_type"]]
        for amounts in zip(spread(row["indemnity"], count), spread(row["medical"], count), strict=True):
            claims.append(claim(len(claims), row["policy_year"], row["report"], code, *amounts))
    assert_published(from_records(folder, "losses_by_injury", 2000, unit_claims=claims), "de-2003")


def test_the_size_bands_of_2003(example):
    folder = example("de-2003")
    sizes = [size for r in read(folder, "losses_by_size") for size in spread(r["incurred_losses"], r["claim_count"])]
    claims = [claim(number, 2000, 1, 6, 0, size) for number, size in enumerate(sizes)]
    assert_published(from_records(folder, "losses_by_size", 2000, unit_claims=claims), "de-2003")


def test_the_premium_of_2006(example):
    folder, groups = example("de-2006"), {"manufacturing": 1, "contracting": 2, "other": 3}
    exposures = [
        exposure(f"{row['industry_group']}{n}", row["manual_year"], groups[row["industry_group"]], *pair)
        for row in read(folder, "premium_by_industry_group")
        for n, pair in enumerate(
            zip(spread(row["manual_premium"], 70), spread(row["collected_premium"], 70), strict=True)
        )
    ]
    ours = from_records(folder, "premium_by_industry_group", 2003, unit_exposures=exposures, classes=CLASSES)
    assert_published(ours, "de-2006")


def test_the_size_bands_and_the_pool_of_2007(example):
    folder = example("de-2007")
    sizes = [size for r in read(folder, "premium_by_size") for size in spread(r["standard_premium"], r["risk_count"])]
    pool = [
        {"servicing_carrier": carrier, "policy_year": row["policy_year"], "valuation_date": day}
        | {
            name: spread(row[name], 2)[carrier - 1] // part
            for name in ("gross_written_premium", "uncollectible_premium")
        }
        for row in rows(EXAMPLES / "de-2007/inputs/pool_experience.csv")
        for carrier in (1, 2)
        for day, part in (("2006-12-31", 3), ("2007-03-31", 1))
    ]
    (folder / "inputs/pool_experience.csv").unlink()
    edit(folder / "filing.toml", "format_version = 1\n", "")  # No version means 1.
    ours = from_records(
        folder,
        "premium_by_size",
        2004,
        unit_exposures=[exposure(number, 2004, 1, size, size) for number, size in enumerate(sizes)],
        carriers="carrier,stock_agency,schedule_y\n1,Y,Y\n2,N,N",
        pool_call=pool,
    )
    assert_published(ours, "de-2007")
