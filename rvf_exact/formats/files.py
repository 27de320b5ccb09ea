"""Reading and writing models, in the format that the file's name says."""

import os

from rvf_exact.algorithms.result import Result
from rvf_exact.errors import InputError
from rvf_exact.formats.document import json_text, parse_json
from rvf_exact.formats.lp import parse_lp
from rvf_exact.formats.lp_writer import lp_text
from rvf_exact.formats.model_json import model_document, model_from
from rvf_exact.formats.result_json import result_from
from rvf_exact.formats.text import PathLike, read_text, write_text
from rvf_exact.model.model import Model

SUFFIXES = (".lp", ".json")


def suffix_of(path: PathLike) -> str:
    name = os.fspath(path).lower().removesuffix(".gz")
    if (suffix := next((s for s in SUFFIXES if name.endswith(s)), None)) is None:
        raise InputError(
            f"a model's file name ends in one of {', '.join(SUFFIXES)}", os.fspath(path)
        )
    return suffix


def read_model_or_result(path: PathLike) -> Model | Result:
    source, text = os.fspath(path), read_text(path)
    if suffix_of(path) == ".lp":
        return parse_lp(text, source)
    root = parse_json(text, source)
    return result_from(root) if root["format"].text().startswith("rvf-result") else model_from(root)


def read(path: PathLike) -> Model:
    """Read a model exactly."""
    found = read_model_or_result(path)
    return found.model if isinstance(found, Result) else found


def model_text(model: Model, path: PathLike) -> str:
    return lp_text(model) if suffix_of(path) == ".lp" else json_text(model_document(model))


def write(model: Model, path: PathLike) -> None:
    """Write a model exactly and atomically."""
    write_text(path, model_text(model, path))
