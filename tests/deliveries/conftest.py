import pytest

from tests.support.deliveries import Profiles


@pytest.fixture(scope="session")
def clean_profiles(finished):
    """A third of the carriers, large and small, make each review quicker."""
    profiles = Profiles(finished("synthetic") / "output")
    kept = {f"{90_010 + 10 * rank}" for rank in (*range(10), 11, 29, 35)}
    for facts in profiles.facts.values():
        facts["profile"] = [row for row in facts["profile"] if row["carrier"] in kept]
    return profiles


@pytest.fixture
def profiles(clean_profiles):
    return clean_profiles.copy()
