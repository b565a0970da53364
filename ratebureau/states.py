"""Names the states, and gives each its number in unit reports."""

from typing import NamedTuple


class State(NamedTuple):
    letters: str
    number: int  # From the WCIO's table of states.
    name: str


_IN_ORDER = (
    "AL Alabama, AZ Arizona, AR Arkansas, CA California, CO Colorado, CT Connecticut, DE Delaware, "
    "DC District of Columbia, FL Florida, GA Georgia, ID Idaho, IL Illinois, IN Indiana, IA Iowa, KS Kansas, "
    "KY Kentucky, LA Louisiana, ME Maine, MD Maryland, MA Massachusetts, MI Michigan, MN Minnesota, MS Mississippi, "
    "MO Missouri, MT Montana, NE Nebraska, NV Nevada, NH New Hampshire, NJ New Jersey, NM New Mexico, NY New York, "
    "NC North Carolina, ND North Dakota, OH Ohio, OK Oklahoma, OR Oregon, PA Pennsylvania, RI Rhode Island, "
    "SC South Carolina, SD South Dakota, TN Tennessee, TX Texas, UT Utah, VT Vermont, VA Virginia, WA Washington, "
    "WV West Virginia, WI Wisconsin, WY Wyoming"
)
STATES = (
    *(State(text[:2], number, text[3:]) for number, text in enumerate(_IN_ORDER.split(", "), 1)),
    State("HI", 52, "Hawaii"),
    State("AK", 54, "Alaska"),
)


def state_names() -> list[str]:
    return [state.name for state in STATES]


def state_named(text: str) -> State | None:
    """Finds a state by its two letters, its name or its number."""
    plain = text.strip().casefold().lstrip("0")
    return next(
        (one for one in STATES if plain in (one.letters.casefold(), one.name.casefold(), str(one.number))), None
    )
