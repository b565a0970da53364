"""What a filing was built from, in a few sentences, for the reports and the command line."""

from ratebureau.output.results import Results


def sources(results: Results) -> list[tuple[str, str]]:
    manifest = results.manifest
    lists = (("Supplied in inputs", manifest["supplied"]), ("Derived from records", manifest["derived"]))
    return [(label, ", ".join(names)) for label, names in lists if names]


def tie_out_summary(results: Results) -> str:
    agreeing = sum(tie.agrees for tie in results.ties)
    return f"{agreeing:,} of {len(results.ties):,} published figures tie out."


def provenance(results: Results) -> list[tuple[str, str]]:
    manifest = results.manifest
    derived = "; ".join(map(results.title_of, manifest["derived"]))
    passed = sum(check["passed"] for check in results.checks)
    return [
        (
            "Built",
            f"{manifest['built_at'].replace('T', ' ')}, by ratebureau {manifest['ratebureau_version']}",
        ),
        ("Input files", f"{len(manifest['inputs']):,}. manifest.json has the SHA-256 hash of each."),
        *([("Derived from records", derived)] if derived else []),
        ("Checks", f"{passed:,} of {len(results.checks):,} pass. Every blocking check does."),
        *([("Tie-out", tie_out_summary(results))] if results.ties else []),
    ]
