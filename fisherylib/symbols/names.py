"""When two spellings name the same symbol."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

_LETTERS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "sigma tau upsilon phi chi psi omega"
)
GREEK = dict(zip("αβγδεζηθικλμνξοπρστυφχψω", _LETTERS.split()))
GREEK |= {letter.upper(): name.capitalize() for letter, name in GREEK.items()}
_SPELL_OUT = str.maketrans(dict(GREEK))


def spelled_out(name: str) -> str:
    """`σ₁` as `sigma1`."""
    return unicodedata.normalize("NFKC", name).translate(_SPELL_OUT)


@lru_cache(maxsize=4096)
def canonical(name: object) -> str:
    """One spelling for `σ1`, `σ₁`, `sigma1` and `sigma_1`. Letter case is kept: `k` is not `K`."""
    return (
        re.sub(r"[\s_{}\\]", "", spelled_out(str(name)))
        .replace("lamda", "lambda")
        .replace("^*", "star")
    )


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of an error message, naming the nearest known word if there is one."""
    by_lower = {name.lower(): name for name in known}
    nearest = difflib.get_close_matches(word.lower(), by_lower, n=1)
    return f" Did you mean {by_lower[nearest[0]]!r}?" if nearest else ""


@lru_cache(maxsize=4096)
def looks_misspelt(spare: str, wanted: str) -> bool:
    """Whether an unused name is a slip for `wanted` (`sgima`), not a name of its own (`sigma_2`, `eta`)."""
    stem, wanted_stem = (
        re.split(r"[_\d]", spelled_out(name))[0] for name in (spare, wanted)
    )
    if stem == wanted_stem or stem in GREEK.values() or len(stem) < 4:
        return False
    return difflib.SequenceMatcher(None, stem, wanted_stem).ratio() >= 0.8
