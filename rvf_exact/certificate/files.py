"""Certificates as files."""

import os
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rvf_exact.certificate import checker, function_checker
from rvf_exact.errors import InputError
from rvf_exact.formats.answers.result_json import result_document
from rvf_exact.formats.document import parse_json
from rvf_exact.formats.function_json import function_document, is_function
from rvf_exact.formats.models.model_json import model_document
from rvf_exact.formats.text import PathLike, read_text, replacing
from rvf_exact.functions.function import Function
from rvf_exact.functions.result import Result, require_bounded
from rvf_exact.geometry.rational import unlimited_digits
from rvf_exact.model.model import Model


@dataclass(frozen=True)
class Verification:
    """Whether a certificate proves a result. It is true if it does.

    ``step`` names the step that failed, and why. ``claim`` says what was proved, and
    ``not_covered`` lists the keys of the result that it says nothing about.

    >>> import rvf_exact as rvf
    >>> result = rvf.solve(rvf.paper_example(1))
    >>> rvf.write_certificate(result, "proof")
    >>> rvf.verify(rvf.paper_example(3), result, "proof").step
    'the model and the result: the result is of another model'
    """

    ok: bool
    step: str | None = None
    claim: str | None = None
    not_covered: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.ok


def prove(
    result: Result | Function,
    write: Callable[[str], object],
    progress: Callable[[int], None] = lambda _: None,
) -> None:
    from rvf_exact.certificate.function_writer import write_function_proof
    from rvf_exact.certificate.writer import write_proof  # it loads NumPy and HiGHS
    from rvf_exact.search.branch_and_bound.tree.search import Uncovered

    if result.status not in ("complete", "infeasible"):
        raise InputError(f"a result that is {result.status} has no certificate")
    if isinstance(result, Function):
        if result._source is None:
            raise InputError("only a model's own function has a certificate")
        with suppress(Uncovered), unlimited_digits():
            return write_function_proof(result, result._source, write, progress)
        raise InputError("the function lacks a piece, so it has no proof; compute it again")
    require_bounded(result, "a certificate")
    lines, document = list[str](), result_document(result) if result.rests_on else None
    with suppress(Uncovered), unlimited_digits():
        if document is None:
            return write_proof(result, write, progress)
        # The writer takes the result to be right. Another solver's word is not enough for that.
        write_proof(result, lines.append, progress)
        if checker.verify(document["model"], document, lines) is None:
            write("".join(lines))
            return None
    raise InputError("the result lacks a point, so it has no proof; solve the model again")


def write_certificate(
    result: Result | Function, path: PathLike, *, progress: Callable[[int], None] = lambda _: None
) -> None:
    """Write a proof of a complete or infeasible result or function, whichever method found it.

    >>> import rvf_exact as rvf
    >>> result = rvf.solve(rvf.paper_example(1))
    >>> rvf.write_certificate(result, "proof.gz")
    >>> rvf.verify(result.model, result, "proof.gz").ok
    True
    """
    with replacing(path) as file:
        prove(result, lambda line: file.write(line.encode()), progress)


def verify(
    model: Model, result: Result | Function | PathLike, certificate: PathLike
) -> Verification:
    """Check that a certificate proves this result or function, or its file, for this model.

    >>> import rvf_exact as rvf
    >>> result = rvf.solve(rvf.paper_example(1))
    >>> rvf.write_certificate(result, "proof")
    >>> rvf.verify(result.model, result, "proof").claim
    'the frontier is exact'
    """
    if isinstance(result, Result):
        document = result_document(result)
    elif isinstance(result, Function):
        document = function_document(result)
    else:
        document = parse_json(read_text(result), os.fspath(result)).value
    kind: type[checker.Proof] = checker.Proof
    covers: Callable[[Any], tuple[str, list[str]]] = checker.covers
    if is_function(document):
        if "model" not in document:
            raise InputError("only a model's own function has a certificate")
        kind, covers = function_checker.FunctionProof, function_checker.covers
    try:
        Path(certificate).open("rb").close()
        with unlimited_digits():
            step = checker.verify(
                model_document(model), document, checker.lines_of(Path(certificate)), kind
            )
    except (OSError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read it: {cause}", os.fspath(certificate)) from None
    if step is not None:
        return Verification(False, step)
    claim, others = covers(document)
    return Verification(True, None, claim, tuple(others))
