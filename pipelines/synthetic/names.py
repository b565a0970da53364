"""Makes up the names of the classes."""

# Each industry group's things, and what is done with them.
_WORDS = {
    "manufacturing": (
        "Button, Candle, Kite, Lantern, Marble, Pennant, Saddle, Thimble, Umbrella, Whistle",
        "making, casting, assembly, finishing, packing, repair shops",
    ),
    "contracting": (
        "Bandstand, Belfry, Boathouse, Footbridge, Gazebo, Lighthouse, Pier, Silo, Trellis, Windmill",
        "erection, masonry, roofing, painting, wiring, demolition",
    ),
    "office": (
        "Almanac, Atlas, Charter, Deed, Gazette, Ledger, Patent, Pension, Survey, Tariff",
        "clerks, publishers, agents, auditors, archives, consultants",
    ),
    "services": (
        "Aquarium, Arcade, Bathhouse, Canteen, Carousel, Hostel, Kennel, Laundry, Planetarium, Tearoom",
        "attendants, cleaning, supply, management, upkeep, delivery",
    ),
    "other": (
        "Clay, Cranberry, Flax, Hop, Kelp, Oyster, Peat, Reed, Salt, Willow",
        "gathering, hauling, storage, dealers, drying, grading",
    ),
}


def class_name(industry_group: str, number: int) -> str:
    """Names one of an industry group's classes, such as "Kite assembly". No two numbers have the same name."""
    things, works = (words.split(", ") for words in _WORDS[industry_group])
    series, place = divmod(number, len(things) * len(works))
    return f"{things[place // len(works)]} {works[place % len(works)]}{f', type {series + 1}' * bool(series)}"
