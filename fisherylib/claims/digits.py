"""A number as a paper prints it: its value, and the tolerance that its digits set."""

import re
import unicodedata
from decimal import Decimal
from fractions import Fraction

from ..errors import InputError

DASHES = str.maketrans(
    dict.fromkeys("−‐‑‒–—﹣－", "-")
    | dict.fromkeys("\u00ad\u200b\u200e\u200f\u2060\ufeff")
)
_NUMBER = re.compile(
    r"""(?P<sign>[-+]?) \s*
        (?P<digits> (?: \d{1,3} (?:[ ]\d{3})+ | \d+ ) \.? (?: (?:\d{3}[ ])* \d+ )? | \.\d+ )
        (?: \s* (?: e | \*\^ | (?:[×x*·⋅]|\\times|\\cdot) \s* 10 \s* (?: \^ | \*\* | (?=[-+]) ) ) \s*
            (?P<exponent> [-+]? \s* \d{1,3} | [({] \s* [-+]? \s* \d{1,3} \s* [)}] ) )?""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)


def plain(text: str) -> str:
    """Mathematics pasted from a PDF, with ordinary spaces and minus signs, and `^` before a superscript."""
    text = re.sub("[⁺⁻]?[⁰¹²³⁴-⁹]+", r"^\g<0>", text)
    return " ".join(unicodedata.normalize("NFKC", text).translate(DASHES).split())


def parse_number(text: str) -> Decimal:
    """The number with its digits kept, so that 22.10 is not 22.1."""
    if "," in text:
        raise InputError(
            f"{text!r} is ambiguous: a comma can mark decimals or thousands. "
            "Write a decimal point, and no thousands separator."
        )
    match = _NUMBER.fullmatch(plain(text)) if len(text) <= 100 else None
    if not match:
        raise InputError(
            f"{text[:100]!r} is not a number such as 22.10, -0.5, 1.2e-3 or 1.2×10^-3."
        )
    number = Decimal(
        re.sub(
            r"[\s(){}]",
            "",
            f"{match['sign']}{match['digits']}e{match['exponent'] or 0}",
        )
    )
    if abs(number.adjusted()) > 300:
        raise InputError(f"{text!r} is beyond the range of a float.")
    return number


def _last_place(printed: Decimal) -> int:
    return int(printed.as_tuple().exponent)


def agrees(printed: Decimal, computed: float) -> bool:
    """Whether `computed` is within one unit of the last printed digit."""
    return abs(Fraction(repr(computed)) - Fraction(printed)) <= Fraction(
        10
    ) ** _last_place(printed)


def beside(printed: Decimal, computed: float) -> str:
    """`computed`, to one place more than is printed. Ten figures at most, to read the same anywhere."""
    exact = Decimal(repr(computed))
    place = max(
        min(_last_place(printed), max(0, printed.adjusted() - 2)) - 1,
        exact.adjusted() - 9,
    )
    rounded = exact.quantize(Decimal(1).scaleb(place))
    rounded = rounded if rounded else rounded.copy_abs()  # Never -0.00.
    return f"{rounded:f}" if -12 < place <= 0 else f"{rounded:e}"
