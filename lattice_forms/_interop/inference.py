"""The ring of a polynomial matrix, from what its source and its entries claim."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from lattice_forms._core.messages import located, shown
from lattice_forms._core.packages import package_of
from lattice_forms._interop import readers
from lattice_forms._interop.claims import Claim
from lattice_forms.errors import LatticeFormsError, ParseError, RingError
from lattice_forms.rings import QQ, ZZ, Polynomial, PolynomialRing, RationalFunction
from lattice_forms.rings.base import Ring
from lattice_forms.rings.parsing import variables

Entries = Iterable[tuple[int, int, Any]]

# What programs write for a value that they do not have. It is no label and no variable.
MISSING = frozenset(("na", "n/a", "nan", "inf", "infinity", "none", "null", "nil", "missing"))
# An l or an o is more likely a slip for a digit.
_USUAL_VARIABLE = re.compile(
    r"(?![lo])[a-zα-ω](?:_?[0-9]+)?|lam|lambda|lamda|alpha|beta|gamma|delta|zeta|theta|mu|nu|xi"
    r"|rho|sigma|tau|phi|omega"
)


def is_usual_variable(name: str) -> bool:
    return bool(_USUAL_VARIABLE.fullmatch(name))


def variables_shown(text: str) -> list[str]:
    """The names in an entry, each of which may be the ring's variable."""
    names = sorted(variables(text))
    for name in names:
        if name.lower() in MISSING:
            raise ParseError(f"expected a polynomial, got {shown(name)}")
    return names


def _claims(value: Any) -> list[Claim]:
    if isinstance(value, Polynomial | RationalFunction):
        return [Claim(value.ring.field, value.ring.variable, value.ring._origin)]
    if isinstance(value, str):
        return [Claim(None, name) for name in variables_shown(value)]
    if package_of(value) == "control":
        dt = getattr(value, "dt", None)  # A static gain has no time.
        return [] if dt is None else [Claim(None, "z" if dt else "s")]
    reader = readers.reader_of(package_of(value))
    return [] if reader is None else reader.claims(value)


def check_source(source: Any, ring: Ring[Any]) -> None:
    """Refuse a matrix that is over another ring, even if it has no entry to show it."""
    try:
        for claim in _claims(source):
            claim.check(ring)
    except LatticeFormsError as error:
        raise located(error, "rows") from None


def _placed_claims(source: Any, entries: Entries, texts: bool) -> Iterator[tuple[str, Claim]]:
    place = "rows"
    try:
        for claim in _claims(source):
            yield place, claim
        for i, j, value in entries:
            if type(value) is not int and (texts or not isinstance(value, str)):
                place = f"entry ({i}, {j})"
                for claim in _claims(value):
                    yield place, claim
    except LatticeFormsError as error:
        raise located(error, place) from None


def ring_for(source: Any, entries: Entries, ring: PolynomialRing | None) -> PolynomialRing:
    """The given ring, else the source's own, else QQ in the one variable found, else QQ[x].

    It carries the user's own symbol or parent. Entries that do not fit fail when converted.
    """
    claims = _placed_claims(source, entries, texts=ring is None)
    if ring is None:
        listed = list(claims)
        ring, claims = _claimed_ring(listed), iter(listed)
    check_source(source, ring)
    if ring._origin is None:
        for _, claim in claims:
            if claim.origin is not None and claim.variable == ring.variable:
                return ring._with_origin(claim.origin)
    return ring


def ring_under_fractions(source: Any, entries: Entries, ring: Ring[Any] | None) -> Ring[Any]:
    """As `ring_for`, but where nothing claims a field or a variable, ZZ."""
    if ring is None:
        entries = list(entries)
        claims = (claim for _, claim in _placed_claims(source, entries, texts=True))
        ring = None if any(claim.field or claim.variable for claim in claims) else ZZ
    if ring is None or isinstance(ring, PolynomialRing):
        return ring_for(source, entries, ring)
    check_source(source, ring)
    return ring


def _claimed_ring(claims: list[tuple[str, Claim]]) -> PolynomialRing:
    field = next((claim.field for _, claim in claims if claim.field is not None), QQ)
    variable = None
    for place, claim in claims:
        if claim.variable in (None, variable) or (
            field.degree > 1 and claim.variable == field.generator
        ):
            continue
        if variable is not None:
            raise RingError(f"{place}: expected the one variable {variable}, got {claim.variable}")
        variable = claim.variable
    return field[variable or "x"]
