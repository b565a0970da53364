"""A synthetic delivery held in memory as its profiles, which a test can spoil without another run."""

import json
from copy import copy
from dataclasses import replace
from datetime import date

from checks.deliveries.cells import EXTRACTS, Delivery, Prior, Sent
from checks.deliveries.review import review

EVERYONE = ""


class Profiles:
    def __init__(self, output):
        facts = json.loads((output / "trace.json").read_text(encoding="utf-8"))["facts"]
        settings = json.loads((output / "manifest.json").read_text(encoding="utf-8"))["assumptions"]
        self.facts = {name: facts[f"{name}_profile"] for name in EXTRACTS}
        self.latest = settings["unit_statistical"]["latest_policy_year"]
        self.effective = date.fromisoformat(settings["effective_date"])
        self.prior = Prior()

    def copy(self, *extracts):
        other = copy(self)
        other.facts = {
            name: facts | {"profile": list(map(dict, facts["profile"]))}
            for name, facts in self.facts.items()
            if name in extracts or not extracts
        }
        return other

    def rows(self, extract, carrier=EVERYONE, **where):
        """`where` gives a year or a valuation."""
        return [
            row
            for row in self.facts[extract]["profile"]
            if row["code"] is None
            and carrier in (EVERYONE, row["carrier"])
            and all(str(row[name]) == str(value) for name, value in where.items())
        ]

    def drop(self, extract, carrier=EVERYONE, **where):
        gone = {id(row) for row in self.rows(extract, carrier, **where)}
        assert gone
        self.facts[extract]["profile"] = [row for row in self.facts[extract]["profile"] if id(row) not in gone]

    def add(self, extract, rows):
        self.facts[extract]["profile"] += rows

    def scale(self, extract, factor, carrier=EVERYONE, columns=(), **where):
        dollars = columns or [name for name in self.facts[extract]["amounts"] if name != "indemnity_claims"]
        for row in self.rows(extract, carrier, **where):
            for name in (*dollars, *(f"typical_{name}" for name in dollars), "largest_claim"):
                if row.get(name):
                    row[name] *= factor

    def sent(self):
        return {name: Sent.of(name, facts) for name, facts in self.facts.items()}

    def delivery(self):
        years = range(self.latest - 2, self.latest + 1)
        return Delivery(self.sent(), self.effective, prior=self.prior, unit_years=years, limit=lambda year: 1e6)

    def raised(self, **changes):
        """The errors and warnings."""
        doubts = review(replace(self.delivery(), **changes)).doubts
        return [one.finding for one in doubts if one.finding.severity != "note"]
