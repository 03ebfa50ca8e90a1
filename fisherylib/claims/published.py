"""A published-values file: a paper's citation, its parameter sets as stated and its claims as printed."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..display.markup import safe_math
from ..errors import InputError
from ..symbols.names import canonical, suggestion
from .digits import parse_number
from .notation import parse_formula
from .typed_toml import read_toml

FORMAT = 1
KINDS = ("number", "formula", "statement")
VERDICTS = ("reproduced", "corrected", "recovered", "refuted", "undetermined")


@dataclass(frozen=True)
class Claim:
    id: str
    where: str
    kind: str
    printed: str
    expected: str
    reason: str
    defines: str


@dataclass(frozen=True)
class Published:
    title: str
    citation: str
    parameters: dict[str, dict[str, float]]
    claims: dict[str, Claim]


def published_file(folder: Path, name: str) -> Path:
    return folder / "published" / f"{name}.toml"


@contextmanager
def _within(place: str) -> Iterator[None]:
    """Put the place in front of any error's message."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def load_published(path: Path) -> Published:
    with _within(str(path)):
        raw = read_toml(path)
        # The format comes first: a newer one may well have keys that this release does not know.
        _check_format(
            next((value for key, value in raw.items() if key.lower() == "format"), None)
        )
        content = _table(raw, ("format", "title", "citation", "parameters", "claim"))
        parameters = {}
        for name, entries in _table(content.get("parameters", {})).items():
            with _within(f"parameters {name!r}"):
                parameters[name] = _parameter_set(entries)
        entries = content.get("claim", [])
        if not isinstance(entries, list):
            raise InputError("each claim starts with [[claim]], in double brackets.")
        claims: dict[str, Claim] = {}
        for position, entry in enumerate(entries, 1):
            label = (
                repr(entry["id"])
                if isinstance(entry, dict) and "id" in entry
                else f"number {position}"
            )
            with _within(f"claim {label}"):
                claim = _claim(entry)
                if claims.setdefault(claim.id, claim) is not claim:
                    raise InputError("duplicate id: an earlier claim has it too.")
        return Published(
            _text(content, "title", path.stem),
            _text(content, "citation", ""),
            parameters,
            claims,
        )


def _check_format(version: Any) -> None:
    if not (
        isinstance(version, str) and version.strip().isdecimal() and float(version) > 0
    ):
        raise InputError(f"the file must start with the line `format = {FORMAT}`.")
    if float(version) > FORMAT:
        raise InputError(
            f"format {version} is newer than this release reads ({FORMAT}). Upgrade fisherylib."
        )


def _table(value: Any, keys: tuple[str, ...] = ()) -> dict[str, Any]:
    """A table; with `keys`, those are the only ones allowed, in any letter case."""
    if not isinstance(value, dict):
        raise InputError(
            f"expected a table, as under a heading like [parameters.example], not {value!r}."
        )
    table = {}
    for key, entry in value.items():
        name = key.strip().lower() if keys else key.strip()
        if keys and name not in keys:
            raise InputError(
                f"unknown key {key!r}.{suggestion(name, keys)} The keys are {', '.join(keys)}."
            )
        if name in table:
            raise InputError(f"the key {name!r} is given twice.")
        table[name] = entry
    return table


def _text(table: dict[str, Any], key: str, default: str | None = None) -> str:
    value = table.get(key, "")
    if not isinstance(value, str):
        raise InputError(f"{key} must be one piece of text, not {value!r}.")
    if text := " ".join(value.replace("\u200b", "").split()):
        return text
    if default is None:
        raise InputError(f"{key} is missing.")
    return default


def _parameter_set(entries: Any) -> dict[str, float]:
    table = _table(entries)
    spellings: dict[str, str] = {}
    values = {}
    for name in table:
        if isinstance(table[name], dict):
            raise InputError(
                'a set\'s name needs quotes if it has a dot, as in [parameters."4.12"].'
            )
        if (twin := spellings.setdefault(canonical(name), name)) != name:
            raise InputError(f"{twin} and {name} are the same parameter, given twice.")
        with _within(name):
            values[name] = float(parse_number(_text(table, name)))
    return values


def _claim(entry: Any) -> Claim:
    table = _table(entry, ("id", "where", *KINDS, "defines", "expected", "reason"))
    kinds = [kind for kind in KINDS if kind in table]
    if len(kinds) != 1:
        raise InputError("give exactly one of number, formula and statement.")
    kind, printed = kinds[0], _text(table, kinds[0])
    if kind == "number":
        printed = format(parse_number(printed), "g")
    elif kind == "formula":
        parse_formula(printed)
    expected = _text(table, "expected").lower()
    if expected not in VERDICTS:
        hint = suggestion(expected, VERDICTS)
        raise InputError(
            f"unknown verdict {expected!r}.{hint} The verdicts are {', '.join(VERDICTS)}."
        )
    reason = _text(table, "reason", "")
    if expected != "reproduced" and not reason:
        raise InputError(f"a claim expected to be {expected} needs a reason.")
    defines = _text(table, "defines", "")
    if defines and not (kind == "formula" and safe_math(defines) == defines):
        raise InputError(
            "defines must be the left side of a formula, in simple LaTeX with no dollar signs."
        )
    return Claim(
        _text(table, "id"),
        _text(table, "where"),
        kind,
        printed,
        expected,
        reason,
        defines,
    )
