"""Integer parts for people. A part's number is its place in the description, from 1."""

from collections.abc import Sequence

from rvf_exact.geometry.rational import exact_text
from rvf_exact.model.model import Part


def part_numbers(description: Sequence[Part]) -> dict[Part, int]:
    return {part: number for number, part in enumerate(description, 1)}


def shortened(words: Sequence[str], width: int) -> str:
    """As many as fit, and at least one, with a count of the rest."""
    if len(text := ", ".join(words)) <= width or len(words) == 1:
        return text
    length, count = len(" and 100 more"), 0
    while count < len(words) and (length := length + len(words[count]) + 2) <= width:
        count += 1
    return f"{', '.join(words[: count or 1])} and {len(words) - (count or 1):,} more"


def part_texts(
    names: Sequence[str], parts: Sequence[Part], width: int
) -> tuple[list[str], list[str]]:
    """Each part by its nonzero variables. If that is long, what all share is given apart."""
    words = [
        [
            name if x == 1 else f"{name} = {exact_text(x)}"
            for name, x in zip(names, part, strict=True)
            if x
        ]
        for part in parts
    ]
    is_long = len(parts) > 1 and any(len(", ".join(own)) > width for own in words)
    shared = set(words[0]).intersection(*words) if is_long else set()
    nothing = "no others" if shared else "all 0"
    texts = [shortened([w for w in own if w not in shared], width) or nothing for own in words]
    return [word for own in words[:1] for word in own if word in shared], texts
