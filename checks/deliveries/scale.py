"""Finds amounts in thousands or in cents."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from math import log10, sqrt
from statistics import median

from checks.deliveries import wording
from checks.deliveries.cells import EVERYONE, Delivery, Doubt, Key, Sent, doubt, grouped
from checks.deliveries.segments import covered
from checks.deliveries.yardsticks import Yardstick, yardsticks

OTHER_SCALE = "another scale"
# A power of ten: the range that is taken for it, and the words.
_SCALES = {
    -6: (-8.0, -5.0, "a millionth of", "in millions"),
    -3: (-5.0, -2.2, "a thousandth of", "in thousands"),
    2: (1.5, 2.55, "100 times", "in cents"),
    3: (2.55, 4.0, "1,000 times", "scaled up by a thousand"),
}
_PLAUSIBLE = 1.3  # Powers of ten from the usual.
_SURE_COUNT, _FEWEST_PEERS, _FEWEST_CELLS = 20, 3, 12


@dataclass
class _Found:
    words: str
    columns: set[str] = field(default_factory=set)
    keys: set[Key] = field(default_factory=set)
    dollars: float = 0
    is_sure: bool = False


def other_scales(delivery: Delivery, sent: Sent) -> Iterator[Doubt]:
    """It also puts the cells in dollars, so that the checks after it don't find the same fault again."""
    found: dict[tuple[str, int], _Found] = {}
    # A handful of round figures is an example, and has no scale.
    is_real = len(sent.cells) > _FEWEST_CELLS or any(v % 50 for key in sent.cells for v in sent.values(key)[:2])
    for stick in yardsticks(delivery, sent) if is_real else ():
        offsets, peers = _offsets(sent, stick)
        for sign in (-1, 1):
            odd = {key for key, offset in offsets.items() if offset * sign >= _PLAUSIBLE}
            for carrier, keys in covered(offsets, odd, _Evidence(stick, offsets).is_enough).items():
                evidence = _Evidence(stick, offsets)
                if (power := evidence.power(keys)) is not None:
                    one = found.setdefault((carrier, power), _Found(stick.words))
                    one.columns.add(stick.column)
                    one.keys |= keys
                    one.dollars += _put_in_dollars(sent, stick, keys, power)
                    is_clear = abs(evidence.offset(keys) - power) < 0.45 and evidence.count(keys) >= _SURE_COUNT
                    one.is_sure |= stick.is_sure and is_clear and len(peers - {carrier}) >= _FEWEST_PEERS
    for (carrier, power), one in found.items():
        if one.dollars >= delivery.quality.material_amount:
            yield _worded(sent, carrier, power, one)


def _offsets(sent: Sent, stick: Yardstick) -> tuple[dict[Key, float], set[str]]:
    """Each cell's distance from its peers in powers of ten, and the carriers whose amounts are plausible."""
    logs = {
        key: log10(value / base)
        for key, row in sent.cells.items()
        if (value := row.get(stick.value or stick.column) or 0) > 0 and (base := stick.base(key) or 0) > 0
    }
    usual = log10(stick.usual)
    if not logs or max(usual, *logs.values()) - min(usual, *logs.values()) < _PLAUSIBLE:
        return {}, set()
    plausible: list[Key] = []
    centres: dict[int, float] = defaultdict(lambda: usual)
    for peers, every in grouped(logs, stick.peers).items():
        keys = [key for key in every if abs(logs[key] - usual) < _PLAUSIBLE]
        # When nearly all are on another scale, the few that seem plausible are only the ends of their range.
        if len(keys) >= max(_FEWEST_PEERS, len(every) / 4):
            centres[peers] = median(logs[key] for key in keys)
            plausible += keys
    return {key: log - centres[stick.peers(key)] for key, log in logs.items()}, {key.carrier for key in plausible}


@dataclass(frozen=True)
class _Evidence:
    stick: Yardstick
    offsets: dict[Key, float]

    def offset(self, keys: Collection[Key]) -> float:
        return median(self.offsets[key] for key in keys)

    def count(self, keys: Collection[Key]) -> float:
        """A year's valuations are of the same claims."""
        return sum(max(map(self.stick.count, own)) for own in grouped(keys, lambda key: key[:2]).values())

    def power(self, keys: Collection[Key]) -> int | None:
        offset = self.offset(keys)
        return next((power for power, (low, high, *_) in _SCALES.items() if low <= offset < high), None)

    def is_enough(self, keys: Collection[Key]) -> bool:
        return self.power(keys) is not None and abs(self.offset(keys)) * sqrt(self.count(keys)) >= self.stick.noise


def _put_in_dollars(sent: Sent, stick: Yardstick, keys: Collection[Key], power: int) -> float:
    """Gives how far the amounts were out, counting a cumulative amount once."""
    factor = 10.0**-power
    series = grouped(keys, lambda key: key[:2]).values()
    out = sum(max(sent.cells[key][stick.column] for key in own) for own in series) * abs(factor - 1)
    for key in keys:
        for name in {stick.column, stick.value or stick.column}:
            sent.cells[key][name] *= factor
    return float(out) * (stick.column != "payroll" or 0.01)


def _worded(sent: Sent, carrier: str, power: int, found: _Found) -> Doubt:
    size, unit = _SCALES[power][2:]
    own = list(sent.cells) if carrier == EVERYONE else sent.by_carrier[carrier]
    words = (
        f"{wording.whose(carrier)} {wording.columns(sent, found.columns)}{wording.within(sent, found.keys, own)} "
        f"seem to be {unit}: they are about {size} what is usual {found.words}. "
        f"About ${found.dollars:,.0f} is at stake."
    )
    scale = f"{10.0**-power:f}".rstrip("0").rstrip(".")
    if len(found.columns) < len(sent.amounts):
        scale = "{ " + ", ".join(f"{name} = {scale}" for name in sent.amounts if name in found.columns) + " }"
    file = sent.file_of(carrier, found.keys)
    in_file = [key for key, row in sent.cells.items() if row.get("source_file") == file]
    if in_file and {key.carrier for key in in_file} <= {key.carrier for key in found.keys}:
        is_whole_file = not wording.within(sent, found.keys.intersection(in_file), in_file)
    else:
        is_whole_file = False
    advice = (
        f'If so, give scale = {scale} under [reading.files."{file}"].'
        if is_whole_file
        else f"Have them sent in dollars, or in a file of their own with scale = {scale} under [reading.files]."
    )
    return doubt(
        sent, "error" if found.is_sure else "warning", OTHER_SCALE, carrier, words, advice, found.dollars, found.keys
    )
