"""Ties a sign-off to the inputs and settings that were signed, and says on the cover whether it still holds."""

from collections.abc import Iterator, Mapping
from json import dumps

from ratebureau.filing.hashing import digest
from ratebureau.filing.keys import values_of
from ratebureau.filing.loading import FILE
from ratebureau.filing.settings import BOOKKEEPING, Settings
from ratebureau.filing.sign_off import Signature
from ratebureau.findings import Finding
from ratebureau.printing import in_words

_LENGTH = 10


def short_hash(settings: Settings, hashes: Mapping[str, str]) -> str:
    """Hashes the input files and the settings. Comments, bookkeeping and keys at their defaults don't count."""
    assumed = settings.model_dump(mode="json", by_alias=True, exclude_defaults=True, exclude={*BOOKKEEPING} - {"note"})
    files = sorted((name, sha256) for name, sha256 in hashes.items() if name != FILE)
    return digest(dumps(assumed, sort_keys=True), files)[:_LENGTH]


def signatures(settings: Settings, present: str) -> list[dict[str, str]]:
    """Lists each signature for the manifest, with whether it holds for the filing whose hash is `present`."""
    return [
        {"role": role, "name": own.name, "date": in_words(own.date), "state": _state(own, present)}
        for _, role, own in _signed(settings)
    ]


def sign_off_findings(settings: Settings, present: str) -> Iterator[Finding]:
    """Warns of each signature that doesn't hold."""
    for key, _, own in _signed(settings):
        advice = f'Sign with `ratebureau sign`, or give hash = "{present}" under [{key}].'
        if (state := _state(own, present)) == "void":
            message = f"{key} is void: the inputs or settings have changed since {in_words(own.date)}."
            yield Finding("warning", "void sign-off", message, advice, file=FILE)
        elif state == "incomplete":
            message = f"{key} has no hash, so nothing shows what was signed."
            yield Finding("warning", "incomplete sign-off", message, advice, file=FILE)


def _signed(settings: Settings) -> Iterator[tuple[str, str, Signature]]:
    for key, own in values_of(settings.sign_off, "sign_off") if settings.sign_off else ():
        if isinstance(own, Signature):
            yield key.dotted, key.declared.label, own


def _state(signature: Signature, present: str) -> str:
    return "incomplete" if signature.hash is None else "valid" if signature.hash.lower() == present else "void"
