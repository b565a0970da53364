"""Follows policies through corrections of their carrier, number, effective date or state."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

Name = tuple[object, ...]  # Carrier, policy number, effective date and state.


class Named(NamedTuple):
    """Holds the name that a part of a unit came under, and the name that it corrects."""

    part: int
    name: Name
    previous_name: Name  # The same, unless its header corrects the link data.
    sequence: int
    is_original: bool  # The header of a first report that neither corrects nor replaces.


@dataclass(eq=False)
class _Policy:
    """Gathers the parts that turn out to be of one policy."""

    parts: list[Named] = field(default_factory=list)
    has_original: bool = False
    merged_into: "_Policy | None" = None

    def itself(self) -> "_Policy":
        policy = self
        while policy.merged_into:
            policy = policy.merged_into
        return policy

    def merge(self, other: "_Policy") -> "_Policy":
        if other is self:
            return self
        large, small = sorted((self, other), key=lambda policy: len(policy.parts), reverse=True)
        large.parts += small.parts
        large.has_original |= small.has_original
        small.parts, small.merged_into = [], large
        return large


def newest_names(parts: Iterable[Named]) -> dict[int, Name]:
    """Finds the name that each part ends under, where that is not its own. `parts` are in the order of delivery.

    A correction frees the old name. What then comes under it is still of the renamed policy, until another
    first report, or another policy's correction, takes the name.
    """
    policies: list[_Policy] = []
    holder: dict[Name, _Policy] = {}
    freed_at: dict[Name, int] = {}  # The sequence of the correction that freed it.

    def held_by(name: Name, anew: bool = False) -> _Policy:
        if anew or name not in holder:
            policies.append(_Policy())
            holder[name] = policies[-1]
        return holder[name].itself()

    followed: set[tuple[Name, Name, _Policy]] = set()
    for part in parts:
        old, new = part.previous_name, part.name
        policy = held_by(new)
        # A later correction may repeat the previous values.
        if old != new and (old, new, policy) not in followed:
            # Unless the correction that freed the new name is a later one of this policy, delivered early.
            if new in freed_at and (policy.has_original or freed_at[new] <= part.sequence):
                policy = held_by(new, anew=True)
                del freed_at[new]
            policy = policy.merge(held_by(old))
            freed_at[old] = part.sequence
            followed.add((old, new, policy))
        elif part.is_original and new in freed_at and policy.has_original:
            policy = held_by(new, anew=True)
            del freed_at[new]
        policy.parts.append(part)
        policy.has_original |= part.is_original

    names: dict[int, Name] = {}
    for policy in policies:
        if corrections := [part for part in policy.parts if part.previous_name != part.name]:
            newest = max(corrections, key=lambda part: (part.sequence, part.part)).name
            names |= {part.part: newest for part in policy.parts if part.name != newest}
    return names
