"""Stored answers, whose files need the solver behind them. ``formats`` solves nothing."""

import os
from dataclasses import replace

from rvf_exact.errors import InputError
from rvf_exact.formats.answers.candidate import Candidate, Kind
from rvf_exact.formats.answers.reading import read_candidate
from rvf_exact.formats.answers.result_json import result_document, result_from
from rvf_exact.formats.document import json_text, parse_json
from rvf_exact.formats.files import Senses, parsed, with_senses
from rvf_exact.formats.function_json import function_document, function_from, is_function
from rvf_exact.formats.text import PathLike, read_text, write_text
from rvf_exact.functions.function import Function
from rvf_exact.functions.result import Result
from rvf_exact.model.expression import Objective
from rvf_exact.model.model import Model
from rvf_exact.queries.evaluate import optimum
from rvf_exact.solving import toolkit


def read_result(path: PathLike) -> Result:
    """Open a result that ``write_result`` or ``rvf solve -o`` stored.

    >>> import rvf_exact as rvf
    >>> rvf.write_result(rvf.solve(rvf.paper_example(1)), "result.json")
    >>> rvf.read_result("result.json")
    <Result complete: 9 cells, 4 parts>
    """
    return result_from(parse_json(read_text(path), str(path)), toolkit)


def read_any(
    path: PathLike, senses: Senses = None, last_rows: bool = False
) -> Model | Result | Function:
    if isinstance(found := parsed(path, last_rows, senses is not None), Model):
        return with_senses(found, senses, path)
    if is_function(found.value):
        return function_from(found)
    result = result_from(found, toolkit)
    if with_senses(result.model, senses, path) != result.model:
        raise InputError("this result was solved with other senses", os.fspath(path))
    return result


def read_model_or_result(
    path: PathLike, last_rows: bool = False, senses: Senses = None
) -> Model | Result:
    if isinstance(found := read_any(path, senses, last_rows), Function):
        raise InputError("this is a function; here a model or a result is needed", os.fspath(path))
    return found


def candidate_from(given: object, model: Model, kind: Kind | None = None) -> Candidate:
    """A first row 0, 1, ... is a header, unless a solution has it."""
    if (found := read_candidate(given, model, kind)).doubt is None:
        return found
    rows, headed = found.doubt
    return replace(found, doubt=None) if optimum(model, Objective(()), rows) is not None else headed


def write_result(result: Result | Function, path: PathLike) -> None:
    """Store a result or a function as JSON, atomically.

    >>> import rvf_exact as rvf
    >>> result = rvf.solve(rvf.paper_example(1))
    >>> rvf.write_result(result, "result.json")
    >>> rvf.read_result("result.json").frontier == result.frontier
    True
    """
    write_text(
        path,
        json_text(
            result_document(result) if isinstance(result, Result) else function_document(result)
        ),
    )
