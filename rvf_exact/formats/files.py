"""Reading a model from a file, in the format that its name says."""

import os

from rvf_exact.errors import InputError
from rvf_exact.formats.document import parse_json
from rvf_exact.formats.lp import parse_lp
from rvf_exact.formats.model_json import model_from
from rvf_exact.formats.text import PathLike, read_text
from rvf_exact.model.model import Model


def read(path: PathLike) -> Model:
    """Read a model exactly."""
    source = os.fspath(path)
    name, text = source.lower().removesuffix(".gz"), read_text(path)
    if name.endswith(".lp"):
        return parse_lp(text, source)
    if name.endswith(".json"):
        return model_from(parse_json(text, source))
    raise InputError("a model's file name ends in .lp or .json", source)
