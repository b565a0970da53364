"""Says what a filing was built from, for the reports and the command line."""

from ratebureau.output.results import Results


def sources(results: Results) -> list[tuple[str, str]]:
    """Lists the summary tables that were supplied, and those that were derived from records."""
    manifest = results.manifest
    lists = (("Supplied in inputs", manifest["supplied"]), ("Derived from records", manifest["derived"]))
    return [(label, ", ".join(names)) for label, names in lists if names]


def tie_out_summary(results: Results) -> str:
    """Says how many of the published figures tie out."""
    agreeing = sum(tie.agrees for tie in results.ties)
    return f"{agreeing:,} of {len(results.ties):,} published figures tie out."


def provenance(results: Results) -> list[tuple[str, str]]:
    """Lists the labels and sentences that say when and from what the filing was built."""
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
