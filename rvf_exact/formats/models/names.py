"""Which names the formats can hold, what the others become, and how to recognise them again."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.models.lp_sections import KEYWORD
from rvf_exact.formats.text import plain, printable
from rvf_exact.model.model import Model, distinct_names

# CPLEX takes e1 or ee for an exponent, HiGHS a leading inf or nan for a number, and Gurobi
# Constant0 for a constant.
_LP_NAME = re.compile(r"(?!(?i:inf|nan|e(?![a-df-z_])))[A-Za-z_][\w.#(),]{0,254}", re.ASCII)
_LP_RESERVED = re.compile(
    r"(?i:free|subject|such|lazy|user|priority|weight|abstol|reltol)|Constant\d*"
)
_MPS_NAME = re.compile(r"(?![*$'\"])[!-~]{1,255}")
_MPS_RESERVED = re.compile(
    r"(?i)name|objsense?|objname|rows|columns|rhs|ranges|bounds|endata|marker|rng|bnd|csection"
    r"|q(?:uadobj|matrix|section|cmatrix)|sos|sets|indicators|lazycons|usercuts|gencons|pwlobj"
)


def is_lp_name(name: str) -> bool:
    """Whether Gurobi, CPLEX, HiGHS, SCIP and we all read the name, wherever it stands."""
    reserved = KEYWORD.match(name) or _LP_RESERVED.fullmatch(name)
    return bool(_LP_NAME.fullmatch(name)) and not reserved


def is_mps_name(name: str) -> bool:
    return bool(_MPS_NAME.fullmatch(name)) and not _MPS_RESERVED.fullmatch(name)


def is_fixed_mps_name(name: str) -> bool:
    return len(name) <= 8 and is_mps_name(name)


def spelled(names: Sequence[str], prefix: str, is_allowed: Callable[[str], bool]) -> list[str]:
    """Distinct names that are allowed. One that is allowed already stays, the first time."""
    result = {name: name for name in names if is_allowed(name)}
    taken, spellings = set(names), []
    for position, name in enumerate(names):
        if (new := result.pop(name, None)) is None:
            letters = "".join(
                c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c)
            )
            rounded = letters.replace("[", "(").replace("]", ")")
            bare = re.sub(r"[^A-Za-z0-9_]+", "_", letters)[:200].strip("_")
            options = (rounded, bare, f"{prefix}_{bare}", f"{bare}_{position}")
            new = next((n for n in options if bare and is_allowed(n) and n not in taken), "")
            taken.add(new)
        spellings.append(new)
    return distinct_names(spellings, prefix)


def folded(name: str) -> str:
    return plain(name).strip().casefold()


def _written(model: Model) -> dict[str, set[str]]:
    """What each objective, row and variable is called in the files that we write."""
    found = defaultdict(set)
    labels = [*model.objective_names, *(row.name for row in model.constraints)]
    variables = [variable.name for variable in model.variables]
    for name in (*labels, *variables):
        found[name].add(printable(name))
    for is_allowed in (is_lp_name, is_mps_name, is_fixed_mps_name):
        for names, prefix in ((labels, "r"), (variables, "x")):
            for old, new in zip(names, spelled(names, prefix, is_allowed), strict=True):
                found[old].add(new)
    return found


def positions(names: Sequence[str], titles: Sequence[str], model: Model) -> dict[str, int]:
    """Where a model's names stand among another program's: as they are, as we wrote them to a
    file, or in another letter case. Those that are not there are left out.
    """
    found: dict[str, int] = {}

    def match(spellings: Callable[[str], Iterable[str]], key: Callable[[str], str] = str) -> None:
        places, used = defaultdict(list), set(found.values())
        for k, title in enumerate(titles):
            if k not in used:
                places[key(title)].append(k)
        for name in [name for name in names if name not in found]:
            options = {k for each in spellings(name) for k in places.get(each, ())}
            if len(options) > 1:
                raise InputError(f"two columns are named {quoted(name)}")
            for k in options:
                if k in used:
                    raise InputError(f"the column {quoted(titles[k])} matches two names")
                found[name] = k
                used.add(k)

    match(lambda name: [name])
    if len(found) < min(len(names), len(titles)):
        written = _written(model)
        match(lambda name: written.get(name, ()))
        match(lambda name: map(folded, (name, *written.get(name, ()))), folded)
        for prefix in "xr":  # the model may be the file that we wrote, and the titles older
            match(lambda name: [name], partial(_in_lp, prefix))
    return found


def _in_lp(prefix: str, name: str) -> str:
    return spelled([name], prefix, is_lp_name)[0] if re.search("[A-Za-z0-9]", name) else name
