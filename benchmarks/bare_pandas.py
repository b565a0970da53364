"""The job of bare_duckdb.py in pandas, which writes no file."""

import sys
from pathlib import Path

import pandas as pd

POLICY = ["carrier", "policy_number", "policy_effective_date"]


def load(folder: Path) -> pd.DataFrame:
    codes = {"class_code": str, "injury_code": str}
    files = (pd.read_csv(path, dtype=codes, parse_dates=[POLICY[2]]) for path in sorted(folder.glob("*.csv")))
    frame = pd.concat(files, ignore_index=True)
    return frame.assign(policy_year=frame["policy_effective_date"].dt.year)


def main(filing: Path) -> None:
    claims = load(filing / "inputs" / "unit_claims")
    claims = claims[claims["report"] <= 2024 - claims["policy_year"]]
    claims = claims.sort_values(["report", "correction"]).drop_duplicates([*POLICY, "claim_number"], keep="last")
    claims = claims[claims["incurred_indemnity"] + claims["incurred_medical"] > 0]
    amounts = ["incurred_indemnity", "incurred_medical"]
    print(claims.groupby(["policy_year", "injury_code"])[amounts].agg(["count", "sum"]))
    exposures = load(filing / "inputs" / "unit_exposures")
    exposures = exposures[exposures["correction"] == exposures.groupby(POLICY)["correction"].transform("max")]
    print(exposures.groupby(["policy_year", "class_code"])[["manual_premium", "standard_premium"]].sum())


if __name__ == "__main__":
    main(Path(sys.argv[1]))
