"""A place in a formula's tokens, and the refusal of what stands there."""

from .tokens import Token, Unreadable


class Cursor:
    def __init__(self, tokens: list[Token]) -> None:
        self._tokens, self._index = tokens, 0

    @property
    def _last(self) -> Token:
        return self._taken(1)

    def _taken(self, ago: int) -> Token:
        return self._tokens[self._index - ago]

    @property
    def _next(self) -> Token:
        return self._tokens[self._index]

    def _take(self) -> Token:
        self._index += 1
        return self._last

    def _accept(self, *signs: str) -> str:
        found = self._next.kind == "sign" and self._next.text in signs
        return self._take().text if found else ""

    def _expect(self, sign: str) -> None:
        if not self._accept(sign):
            raise self._refusal(f"{sign} should come here")

    def _refusal(self, problem: str) -> Unreadable:
        return Unreadable(problem, self._next.position)

    def _unexpected(self) -> Unreadable:
        if self._next.kind == "end":
            return self._refusal("something is missing")
        return self._refusal(f"{self._next.text} has no meaning here")
