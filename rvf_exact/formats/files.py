"""Reading and writing models, in the format that the file's name says."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal, TypeAlias, get_args

from rvf_exact.errors import InputError, quoted
from rvf_exact.formats.document import Node, json_text, parse_json
from rvf_exact.formats.models.exact_decimals import with_decimals
from rvf_exact.formats.models.layouts import (
    from_last_rows,
    joined,
    looks_like_last_rows,
    to_last_rows,
)
from rvf_exact.formats.models.lp import parse_lp
from rvf_exact.formats.models.lp_writer import lp_text
from rvf_exact.formats.models.model_json import model_document, model_from
from rvf_exact.formats.models.mof import mof_from, mof_text
from rvf_exact.formats.models.mps import parse_mps
from rvf_exact.formats.models.mps_writer import mps_text
from rvf_exact.formats.models.vlp import parse_vlp, vlp_text
from rvf_exact.formats.text import PathLike, at, read_text, warn, write_text
from rvf_exact.model.model import Model, minimised

Layout: TypeAlias = Literal["split", "last-rows", "fixed"]
Senses: TypeAlias = str | Sequence[str] | None

SUFFIXES = (".lp", ".mop", ".mps", ".vlp", ".mof.json", ".json")


def suffix_of(path: PathLike) -> str:
    name = os.fspath(path).lower().removesuffix(".gz")
    if (suffix := next((s for s in SUFFIXES if name.endswith(s)), None)) is None:
        raise InputError(
            f"a model's file name ends in one of {', '.join(SUFFIXES)}", os.fspath(path)
        )
    return suffix


def parse_model(text: str, source: str, has_senses: bool = False) -> Model | Node:
    """A model, or the document of a result or a function."""
    if (suffix := suffix_of(source)) in (".mps", ".mop"):
        return parse_mps(text, source, is_multiple=has_senses or suffix == ".mop")
    if not suffix.endswith(".json"):
        return {".lp": parse_lp, ".vlp": parse_vlp}[suffix](text, source)
    root = parse_json(text, source)
    if "format" not in root and (suffix == ".mof.json" or "version" in root):
        return mof_from(root)
    return (
        root
        if root["format"].text().startswith(("rvf-result", "rvf-function/"))
        else model_from(root)
    )


def parsed(path: PathLike, last_rows: bool, has_senses: bool) -> Model | Node:
    found = parse_model(read_text(path), os.fspath(path), has_senses)
    if isinstance(found, Model) and last_rows:
        with at(os.fspath(path)):
            return from_last_rows(found)
    if isinstance(found, Model) and looks_like_last_rows(found):
        warn(
            "its objective is empty; if its last rows are the objectives, use --last-rows",
            os.fspath(path),
        )
    return found


def with_senses(model: Model, senses: Senses, path: PathLike) -> Model:
    if senses is None:
        return model
    words = [w.strip().lower() for w in (senses.split(",") if isinstance(senses, str) else senses)]
    if len(words) != len(model.objectives) or not {*words} <= {"min", "max"}:
        cause = f"--senses needs min or max for each of: {', '.join(model.objective_names)}"
        raise InputError(cause, os.fspath(path))
    pairs = zip(model.objectives, words, strict=True)
    goals = (replace(goal, sense="max" if word == "max" else "min") for goal, word in pairs)
    return Model(goals, model.constraints, model.variables)


def read(path: PathLike, *more: PathLike, last_rows: bool = False, senses: Senses = None) -> Model:
    """Read a model exactly: .lp, .mps, .mop, .vlp, .mof.json or .json, each perhaps with .gz.

    Several files give their objectives to one model. With ``last_rows``, the last row's
    right-hand side is the number of objectives, and they are the last rows. ``senses``, such as
    ``["min", "max"]``, take the place of the file's.

    >>> import rvf_exact as rvf
    >>> _ = rvf.write(rvf.paper_example(1), "model.lp")
    >>> rvf.read("model.lp").integer_variables
    ('x1', 'x2')
    """
    found = [parsed(each, last_rows, senses is not None) for each in (path, *more)]
    models = [model_from(each["model"]) if isinstance(each, Node) else each for each in found]
    model = joined(models, [os.fspath(each) for each in (path, *more)]) if more else models[0]
    return with_senses(model, senses, path)


def model_text(model: Model, path: PathLike, fixed: bool = False) -> str:
    match suffix := suffix_of(path):
        case ".mps" | ".mop":
            return mps_text(model, suffix == ".mop", fixed)
        case ".json":
            return json_text(model_document(model))
        case _:
            return {".lp": lp_text, ".vlp": vlp_text, ".mof.json": mof_text}[suffix](model)


def write(model: Model, path: PathLike, layout: Layout | None = None) -> tuple[Path, ...]:
    """Write a model exactly and atomically, or refuse. Returns the files written.

    ``split`` writes NAME_objective1.lp and so on, and ``last-rows`` puts the objectives in the
    last rows. ``fixed`` keeps MPS within its fixed columns.

    >>> import rvf_exact as rvf
    >>> [path.name for path in rvf.write(rvf.paper_example(1), "model.lp", layout="split")]
    ['model_objective1.lp', 'model_objective2.lp']
    """
    if layout not in (None, *get_args(Layout)):
        raise InputError(
            f"the layout is one of {', '.join(get_args(Layout))}, not {quoted(layout)}"
        )
    target, suffix = Path(path), suffix_of(path)
    with at(os.fspath(path)):
        if layout == "fixed" and suffix not in (".mps", ".mop"):
            raise InputError("only MPS has a fixed layout")
        models = {target: to_last_rows(model) if layout == "last-rows" else model}
        if layout == "split":
            shared, cut = with_decimals(model), target.name.lower().rindex(suffix)
            models = {
                target.with_name(f"{target.name[:cut]}_objective{k}{target.name[cut:]}"): Model(
                    [goal], shared.constraints, shared.variables
                )
                for k, goal in enumerate(shared.objectives, 1)
            }
        texts = {file: model_text(each, file, layout == "fixed") for file, each in models.items()}
    for file, text in texts.items():
        write_text(file, text)
    return tuple(texts)


def convert(
    source: PathLike | Sequence[PathLike],
    target: PathLike,
    *,
    last_rows: bool = False,
    layout: Layout | None = None,
    minimise: bool = False,
    first: str | None = None,
    senses: Senses = None,
) -> tuple[Path, ...]:
    """Read a model and write it in another format. ``minimise`` negates the maximised objectives.

    >>> import rvf_exact as rvf
    >>> _ = rvf.write(rvf.paper_example(1), "model.lp")
    >>> [path.name for path in rvf.convert("model.lp", "model.mps")]
    ['model.mps']
    """
    sources = [source] if isinstance(source, str | os.PathLike) else source
    model = read(*sources, last_rows=last_rows, senses=senses)
    model = model if first is None else model.with_first(first)
    return write(minimised(model) if minimise else model, target, layout)
