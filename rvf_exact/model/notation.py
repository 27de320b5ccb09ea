"""Numbers and sums as Python that gives them back exactly, and as HTML for notebooks."""

import html
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import islice

from rvf_exact.geometry.rational import brief_text, decimal_text, exact_text

Named = Sequence[tuple[str, Fraction]]

MOST_TERMS, MOST_ROWS = 12, 30


def number_code(value: Fraction | None) -> str:
    """A float means its shortest decimal, and a string is read as a fraction."""
    if value is None or (value.denominator == 1 and abs(value) < 10**4000):
        return "None" if value is None else exact_text(value)
    is_short = 10**-200 < abs(value) < 10**15 and Fraction(text := decimal_text(value, 15)) == value
    return text if is_short else repr(exact_text(value))


def _joined(parts: Iterable[tuple[Fraction, str]]) -> str:
    text = "".join(f" {'-' if a < 0 else '+'} {part}" for a, part in parts)
    return "-" * text.startswith(" -") + text[3:]


def sum_code(terms: Named, constant: Fraction = Fraction(0), most: int | None = None) -> str:
    def product(name: str, size: Fraction) -> str:
        if (code := number_code(size))[0] == "'" and size.denominator > 1:
            top, bottom = map(Fraction, size.as_integer_ratio())
            return f"{product(name, top)}/{number_code(bottom)}"
        return name if size == 1 else f"{code}*{name}"

    parts = [(a, product(name, abs(a))) for name, a in terms[:most]]
    parts += [(Fraction(1), f"… ({len(terms) - len(parts):,} more)")] * (len(parts) < len(terms))
    if not parts:
        return number_code(constant)
    return _joined(parts + [(constant, number_code(abs(constant)))] * bool(constant))


def relation_code(body: str, lower: Fraction | None, upper: Fraction | None) -> str:
    if (lower is None) != (upper is None):
        return (
            f"{body} >= {number_code(lower)}"
            if upper is None
            else f"{body} <= {number_code(upper)}"
        )
    if lower is not None and lower == upper:
        return f"{body} == {number_code(lower)}"
    return f"between({number_code(lower)}, {body}, {number_code(upper)})"


def sum_html(terms: Named, constant: Fraction = Fraction(0)) -> str:
    shown = terms[:MOST_TERMS]
    parts = [
        (a, f"{brief_text(abs(a))} " * (abs(a) != 1) + f"<i>{html.escape(name)}</i>")
        for name, a in shown
    ]
    parts += [(Fraction(1), f"… ({len(terms) - len(shown):,} more)")] * (len(shown) < len(terms))
    return _joined(parts + [(constant, brief_text(abs(constant)))] * bool(constant)) or "0"


def relation_html(body: str, lower: Fraction | None, upper: Fraction | None) -> str:
    if lower is not None and (upper is None or lower == upper):
        return f"{body} {'≥' if upper is None else '='} {brief_text(lower)}"
    left = "" if lower is None else f"{brief_text(lower)} ≤ "
    return f"{body} is free" if upper is None else f"{left}{body} ≤ {brief_text(upper)}"


def inert(markup: str) -> str:
    """The class keeps MathJax away from names with dollar signs."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{markup}</div>'


def rows_html(rows: Iterable[Sequence[str]], count: int, titles: Sequence[str] = ()) -> str:
    """A table of the first few of so many rows. Their cells are HTML, and the titles are text."""
    head = "".join(f"<th>{html.escape(title)}</th>" for title in titles)
    body = (
        "".join(f'<td style="text-align: left">{cell}</td>' for cell in row)
        for row in islice(rows, MOST_ROWS)
    )
    more = f"<p>and {count - MOST_ROWS:,} more</p>" * (count > MOST_ROWS)
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in (head, *body) if line)}</table>{more}"
