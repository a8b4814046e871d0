"""Rewrites LaTeX's constructions, such as fractions and sums, in the tokens of the grammar.

A token that is added takes the place of what it stands for.
"""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence

from expcalc.base.errors import LimitError
from expcalc.syntax.parsing.brackets import CASES, Group, Item, flattened, require_shallow
from expcalc.syntax.parsing.lexer import BEGIN, END, INLINE, LABEL, LAYOUT, Token
from expcalc.syntax.parsing.prose import AND
from expcalc.syntax.words.functions import RESERVED, takes_a_set
from expcalc.syntax.words.source_text import SourceText
from expcalc.syntax.words.vocabulary import FAMILIES, INFIX, KEYWORDS, RELATIONS, SUBSCRIPTED_FAMILY

MAX_SUBSCRIPTS = 4  # one inside another

_ENDS_A_PRODUCT = frozenset(["+", "-", ",", ":", ";", "..", "…", r"\vee", r"\wedge", AND, *RELATIONS, *KEYWORDS])
_SMALL_WEDGES = {r"\vee": ("⋁", "|", "∨"), r"\wedge": ("⋀", "&", "∧")}
_EXTREMES = {"⋁": "max", "⋀": "min", "max": "max", "min": "min"}
_BETWEEN_STOREYS = {r"\choose": r"\binom", r"\over": r"\frac"}
_JOINING = INFIX | {",", "…", "..", r"\cap", AND}


def translated(items: Iterable[Item], source: SourceText) -> list[Token]:
    return _Translator(source, items, 0).run()


def _without_layout(items: Iterable[Item], source: SourceText) -> Iterator[Item]:
    """Within brackets, a row may end or a gap stand only where a sign joins what is on its two sides."""
    last, mark = "", None
    for item in items:
        if isinstance(item, Token) and item.kind in LAYOUT:
            is_seen = item.kind != LABEL and not (item.kind in (BEGIN, END) and item.text in INLINE)
            mark = item if is_seen else mark
            continue
        if mark and last and last not in _JOINING and item.kind not in _JOINING:
            message = f"`{source.quote(item.start, item.end)}` has two readings: after the break, it may be no factor"
            raise source.error(item.start, message, r"write \cdot for a product, and \binom for a binomial")
        if mark and last == item.kind == "-":
            raise source.error(item.start, "this sign has two readings: it may be the one before the break, repeated")
        last, mark = item.kind, None
        yield item


class _Translator:
    """Translates the items between one pair of brackets. With `of_sets`, braces among them enclose a set."""

    def __init__(self, source: SourceText, items: Iterable[Item], depth: int, of_sets: bool = False) -> None:
        self.source = source
        self.pending = deque(_without_layout(items, source))
        self.depth = depth
        self.of_sets = of_sets
        self.done: list[Token] = []

    def run(self) -> list[Token]:
        while self.pending:
            item = self.pending.popleft()
            if isinstance(item, Group):
                self._group(item)
            else:
                self._token(item)
        return self.done

    def _inner(self, items: Iterable[Item], at: Token, of_sets: bool = False) -> list[Token]:
        require_shallow(self.depth + 1, at, self.source)
        return _Translator(self.source, items, self.depth + 1, of_sets).run()

    def _next(self, ahead: int = 0) -> str:
        return self.pending[ahead].kind if ahead < len(self.pending) else ""

    def _last(self, back: int = 1) -> str:
        return self.done[-back].kind if back <= len(self.done) else ""

    def _token(self, token: Token) -> None:
        match token.kind:
            case "NAME":
                self._name(token)
            case "^" if self._next() == "{" or (token.in_math and self._next() in ("NAME", "NUMBER")):
                self.done += [token, *self._bracketed(self._argument(token))]
            case "…":
                self._dots(token)
            case r"\overline":
                self._overline(token)
            case r"\frac" | r"\binom":
                self._two_storeys(token, self._argument(token, splits=True), self._argument(token))
            case r"\sum":
                self._sum(token)
            case "⋁" | "⋀" if self._next() == "_" or (self._next() == "^" and self._next(2) == "_"):
                self._sum(token)
            case r"\vee" | r"\wedge":
                big, kind, text = _SMALL_WEDGES[token.kind]
                self.done.append(token.respelled(big) if self._next() == "^" else token._replace(kind=kind, text=text))
            case "PROSE" if re.fullmatch(r"\w+'*", token.text):
                self._name(token._replace(kind="NAME"))
            case "PROSE" | "AND" | "IF" | "OTHERWISE":
                message = f"the words `{self.source.quote(token.start, token.end)}` cannot be read as mathematics"
                raise self.source.error(token.start, message, "a remark goes after a gap, at the end of its row")
            case r"\&":
                self.done.append(token.respelled("&"))
            case _:
                self.done.append(token)

    def _group(self, group: Group) -> None:
        opener, items, closer = group
        if group.kind == CASES:
            raise self.source.error(group.start, "cases can be read only as the whole last side of an equation")
        if group.kind == "{":
            for i, item in enumerate(items):
                if item.kind in _BETWEEN_STOREYS:
                    top, bottom = (group._replace(items=part) for part in (items[:i], items[i + 1 :]))
                    return self._two_storeys(opener.respelled(_BETWEEN_STOREYS[item.kind]), top, bottom)
            only_a_wedge = [item.kind for item in items] in (["⋁"], ["⋀"])
            only_a_point = self._last() == ")" and [item.kind for item in items] in (["("], ["["])
            if (
                only_a_wedge
                or only_a_point
                or (opener.in_math and not self.of_sets and self._last() not in ("_", "in"))
            ):
                return self._unseen_braces(group)
        inner = self._inner(items, opener, self._last() == "FUNCTION" and takes_a_set(self.done[-1].text))
        if group.kind not in ("{", r"\{"):
            self.done += [opener, *inner, closer]
        elif self._last() == "in" and not any(token.kind == "," for token in inner):
            self.done += inner
        else:
            self.done += [opener.respelled("{"), *inner, closer.respelled("}")]
        return None

    def _unseen_braces(self, group: Group) -> None:
        has_sign = any(item.kind in ("+", "-") for item in group.items)
        if has_sign or (len(group.items) > 1 and (self._next() == "^" or self._last() == "/")):
            message = "these braces have two readings: they seem to group, but TeX does not show them"
            raise self.source.error(group.start, message, "write ( ) to group, or leave them out")
        self.pending.extendleft(reversed(list(_without_layout(group.items, self.source))))

    def _argument(self, command: Token, splits: bool = False) -> Group:
        """The next thing in braces, or else one name or number. With `splits`, a number gives up its first digit."""
        item = self.pending.popleft() if self.pending else None
        if isinstance(item, Group) and item.kind == "{":
            return item
        written = self.source.quote(command.start, command.end)
        if not isinstance(item, Token) or item.kind not in ("NAME", "NUMBER", "PROSE"):
            raise self.source.error(command.start, f"`{written}` needs an argument in braces")
        if item.kind == "NUMBER" and len(item.text) > 1:
            if not (splits and item.text.isdecimal()):
                message = f"this has two readings: after `{written}`, TeX takes only the first digit"
                raise self.source.error(item.start, message, "put the whole number in braces")
            self.pending.appendleft(item._replace(text=item.text[1:], start=item.start + 1))
            item = item._replace(text=item.text[0], end=item.start + 1)
        return Group(item, [item], item)

    def _bracketed(self, group: Group) -> list[Token]:
        return [group.opener.respelled("("), *self._inner(group.items, group.opener), group.closer.respelled(")")]

    def _name(self, token: Token) -> None:
        if token.text == "phi" and self._is_primed():
            if self._next() != "_":
                raise self.source.error(token.start, "phi needs its filter", r"write \phi_S'(p)")
            self._subscripted(token, is_primed=True)
            return
        if self._next() == "^" and self._next(2) == "_" and len(self.pending) > 3:  # as in F^j_X
            scripts = [self.pending.popleft() for _ in range(4)]
            self.pending.extendleft(reversed(scripts[2:] + scripts[:2]))
        following = self.pending[0] if self.pending else None
        if token.text in _EXTREMES and self._next() == "_":
            self._sum(token)
        elif self._next() == "_":
            self._subscripted(token)
        elif token.text == "P" and isinstance(following, Group) and _holds_relation(following):
            self.pending.popleft()
            self._probability(token, following)
        elif token.text in _EXTREMES and isinstance(following, Group) and following.kind == r"\{":
            self.pending.popleft()
            self.done += [token._replace(kind="FUNCTION"), *self._bracketed(following)]
        elif self._next() == "(" and token.text in RESERVED:
            in_grammar = token.text in ("sum", "stack")
            self.done.append(token.respelled(token.text) if in_grammar else token._replace(kind="FUNCTION"))
        else:
            self.done.append(token)

    def _subscripted(self, name: Token, is_primed: bool = False) -> None:
        """`\\phi_{S}`, or a name such as `C_{n-1}` or `X_{-1}`, whose meaning the reader finds from its use."""
        if re.fullmatch(f"(?:{SUBSCRIPTED_FAMILY})+[A-Z]", name.text):  # as in L_nU_{n-1}
            self.done.append(name._replace(text=name.text[:-1], end=name.end - 1))
            name = name._replace(text=name.text[-1], start=name.end - 1)
        self.pending.popleft()
        subscript = self._argument(name)
        if name.text == "phi" and name.in_math and subscript.kind == "NAME" and subscript.opener.text.endswith("'"):
            subscript = subscript._replace(items=[subscript.opener._replace(text=subscript.opener.text[:-1])])
            is_primed = True  # TeX sets this prime on phi
        inner = self._bracketed(subscript)
        if _subscript_depth(inner) >= MAX_SUBSCRIPTS:
            raise LimitError(f"subscripts are nested past the limit of {MAX_SUBSCRIPTS}", self.source.place(name.start))
        if name.text == "phi":
            call = [name._replace(kind="FUNCTION", subscript=tuple(inner)), *inner]
            if is_primed or self._is_primed():
                self._primed_phi(name, call)
            else:
                self.done += call
            return
        tail = "".join(token.text for token in inner[1:-1])
        is_simple = re.fullmatch(r"[^\W_]\w*", tail) and not any(token.subscript for token in inner)
        text = f"{name.text}_{tail}" if is_simple else f"{name.text}_{{{tail}}}"
        self.done.append(
            name._replace(text=text, end=subscript.end, subscript=() if "_" in name.text else tuple(inner))
        )

    def _probability(self, name: Token, group: Group) -> None:
        """`P(X_0, …, X_n <= t and Y_0 > t)`, as a list whose dots are an entry of it."""
        entries: list[list[Item]] = [[]]
        items = list(_without_layout(group.items, self.source))
        for before, item in zip([None, *items], items, strict=False):
            if isinstance(item, Token) and item.kind == "…" and not (before and before.kind in _SMALL_WEDGES):
                entries += [[item.respelled("ELLIPSIS")], []]
            elif item.kind in (",", ";", r"\cap", r"\&", AND):
                entries.append([])
            elif item.kind == "|":
                raise self.source.error(item.start, "a conditional probability cannot be read", "multiply it out")
            else:
                entries[-1].append(item)
        self.done += [name.respelled("PROBABILITY"), group.opener.respelled("(")]
        for entry in filter(None, entries):
            if len(entry) == 1 and isinstance(entry[0], Group) and entry[0].kind == r"\{":
                entry = entry[0].items
            self.done += [*self._inner(entry, name), name.respelled(",")]
        self.done[-1] = group.closer.respelled(")")

    def _dots(self, token: Token) -> None:
        """Dots stand for the terms of a series or the stages of a cascade, or else for the sites of a range."""
        last = self.done[-1] if self.done else token
        in_cascade = last.text[:1] in FAMILIES and "_" in last.text and self._next() == "NAME"
        if in_cascade or last.kind in INFIX or last.kind == "|":
            self.done.append(token.respelled("ELLIPSIS"))
            return
        if self._last() == ",":
            self.done.pop()
        if self._next() == ",":
            self.pending.popleft()
        self.done.append(token)

    def _overline(self, command: Token) -> None:
        covered = self._argument(command)
        bar = command.respelled("¬")
        items: list[Item] = []
        for item, following in zip(covered.items, [*covered.items[1:], None], strict=False):
            items.append(item)
            if item.kind in (",", "…") and following and following.kind not in (",", "…"):
                items.append(bar)
        barred = [bar, *self._inner(items, command)]
        barred[-1] = barred[-1]._replace(end=covered.closer.end)
        if self._next() == "_":  # a lone site needs no other brackets
            barred = [command.respelled("("), *barred, covered.closer.respelled(")")]
        elif self._next() not in ("", ",", "..", "…"):
            message = "the overline covers only a part of this site"
            raise self.source.error(command.start, message, "draw it over the whole index, or write ¬ in front")
        self.done += barred

    def _two_storeys(self, command: Token, top: Group, bottom: Group) -> None:
        if command.kind == r"\frac" and _is_differential(top.items) and _is_differential(bottom.items):
            self._derivative(command, top, bottom)
            return
        above, below = self._bracketed(top), self._bracketed(bottom)
        opener, closer = command.respelled("("), bottom.closer.respelled(")")
        if command.kind == r"\binom":
            name = command._replace(kind="FUNCTION", text="binomial")
            self.done += [name, opener, *above, command.respelled(","), *below, closer]
            return
        if self._last() == "NUMBER" and self._last(2) != "^" and _is_number(above) and _is_number(below):
            written = self.source.quote(self.done[-1].start, closer.end)
            raise self.source.error(command.start, f"`{written}` has two readings", "put + or * before the fraction")
        self.done += [opener, *above, command.respelled("/"), *below, closer]

    def _derivative(self, command: Token, top: Group, bottom: Group) -> None:
        """`\\frac{d e}{dp}`, or `\\frac{d}{dp}` of the product that follows it."""
        if [token.text for token in flattened(bottom.items[1:])] != ["p"]:
            written = self.source.quote(command.start, bottom.end)
            raise self.source.error(command.start, f"`{written}` is not the derivative with respect to p")
        body = top.items[1:] or self._product()
        if any(x.kind in ("+", "-") for x in top.items) or (not top.items[1:] and _may_end_early(body)):
            message = "this derivative has two readings: of the first factor, or of the whole product"
            raise self.source.error(command.start, message, "put what it is of in brackets, after the other factors")
        self._call_derivative(command, self._inner(body, command))

    def _call_derivative(self, at: Token, inner: list[Token]) -> None:
        name = at._replace(kind="FUNCTION", text="derivative", subscript=())
        self.done += [name, at.respelled("("), *inner, (inner[-1] if inner else at).respelled(")")]

    def _is_primed(self) -> bool:
        """Takes a prime off the front of what is pending."""
        first = self.pending[0] if self.pending else None
        script = [x.kind for x in flattened(list(self.pending)[:2]) if x.kind not in ("{", "}")]
        count = 1 if first and first.kind in ("'", "′") else 2 if script == ["^", r"\prime"] else 0
        for _ in range(count):
            self.pending.popleft()
        return count > 0

    def _primed_phi(self, name: Token, call: list[Token]) -> None:
        if self._next() in ("(", "["):
            point = self.pending.popleft()
            if [token.text for token in flattened([point])][1:-1] != ["p"]:
                raise self.source.error(
                    point.start, "a derivative of phi can be read only at p", r"write \cdot for a product"
                )
        self._call_derivative(name, call)

    def _product(self) -> list[Item]:
        body: list[Item] = []
        while self.pending and (self._next() not in _ENDS_A_PRODUCT or (_awaits_body(body) and self._next() == "-")):
            body.append(self.pending.popleft())
        return body

    def _sum(self, command: Token) -> None:
        """The body of `\\sum`, or of a max or min over an index, is the product that follows it."""
        limits: dict[str, Group] = {}
        while (script := self._next()) in ("_", "^") and script not in limits:
            self.pending.popleft()
            limits[script] = self._argument(command)
        if list(limits) == ["_"]:
            limits = _as_two_limits(limits["_"])
        if len(limits) < 2 or [item.kind for item in limits["_"].items[:2]] != ["NAME", "="]:
            raise self.source.error(command.start, "a sum needs an index and two bounds", r"write \sum_{i=0}^{n-1}")
        body = self._product()
        if not body:
            raise self.source.error(command.start, "this sum has nothing after it to add up")
        lower, upper, inner = (self._inner(x, command) for x in (limits["_"].items, limits["^"].items, body))
        sign = command.respelled
        closer = (inner[-1] if inner else command).respelled(")")
        self.done += [
            sign("sum")._replace(text=_EXTREMES.get(command.text, "sum")),
            sign("("),
            *lower,
            sign(".."),
            *upper,
            sign(","),
            *inner,
            closer,
        ]


def _subscript_depth(tokens: Iterable[Token]) -> int:
    return max((1 + _subscript_depth(token.subscript) for token in tokens if token.subscript), default=0)


def _is_differential(items: Sequence[Item]) -> bool:
    return bool(items) and isinstance(items[0], Token) and items[0].text in ("d", r"\partial")


def _may_end_early(factors: Sequence[Item]) -> bool:
    """Whether a product has a dot in it, or goes on after a bracket or a value of phi with which it begins."""
    code = "".join({"(": "(", "[": "(", "*": "*", "^": "^", "_": "^"}.get(x.kind, "x") for x in factors)
    is_phi = bool(factors) and isinstance(factors[0], Token) and factors[0].text == "phi"
    return "*" in code or re.fullmatch(r"x(?:\^.)++\(?+(?:\^.)?+.+" if is_phi else r"\((?:\^.)*+.+", code) is not None


def _holds_relation(group: Group) -> bool:
    return any(x.kind in RELATIONS or (isinstance(x, Group) and _holds_relation(x)) for x in group.items)


def _as_two_limits(group: Group) -> dict[str, Group]:
    """`a <= i <= b` under a sum, as `i = a` under it and `b` over it."""
    items = group.items
    signs = [i for i, item in enumerate(items) if item.kind in RELATIONS]
    if [items[i].kind for i in signs] != ["<=", "<="] or signs[1] != signs[0] + 2:
        return {}
    lower = [items[signs[0] + 1], group.opener.respelled("="), *items[: signs[0]]]
    return {"_": group._replace(items=lower), "^": group._replace(items=items[signs[1] + 1 :])}


def _awaits_body(items: Sequence[Item]) -> bool:
    """Whether `items` are empty, or end with an inner `\\sum` and its two bounds."""
    return not items or (len(items) >= 5 and items[-5].kind == r"\sum")


def _is_number(bracketed: Sequence[Token]) -> bool:
    return len(bracketed) == 3 and bracketed[1].kind == "NUMBER"
