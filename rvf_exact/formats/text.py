"""Files as they are really saved: unpacking, decoding, and writing without loss."""

import codecs
import gzip
import os
import re
import stat
import tempfile
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TypeAlias

from rvf_exact.errors import InputError, InputWarning, located, quoted

PathLike: TypeAlias = str | os.PathLike[str]

MAX_BYTES = 256 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uff0d", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff\x1a", "")
    | dict.fromkeys("≤≦⩽", "<=")
    | dict.fromkeys("≥≧⩾", ">=")
    | {"∞": "inf", "\uff0b": "+", "\uff0e": ".", "\uff1d": "="}
    | {chr(0xFF10 + digit): str(digit) for digit in range(10)}
)


def warn(text: str, source: str, line: int | None = None) -> None:
    warnings.warn(located(text, source, line), InputWarning, stacklevel=2)


@contextmanager
def at(source: str, line: int | None = None) -> Iterator[None]:
    """Give a place to the errors that have none."""
    try:
        yield
    except InputError as error:
        if error.source is not None:
            raise
        raise InputError(error.cause, source, error.line or line) from None


def read_text(path: PathLike) -> str:
    """Unpack and decode a file. Lines end in a newline, whatever they ended in."""
    source = os.fspath(path)
    try:
        with Path(path).open("rb") as file:
            packed = file.peek(2)[:2] == b"\x1f\x8b"
            data = _read_limited(gzip.GzipFile(fileobj=file) if packed else file)  # type: ignore[arg-type]
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise InputError("the gzip data is truncated or damaged", source) from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', error)}", source) from None
    if data is None:
        raise InputError(f"it is past the limit of {MAX_BYTES >> 20} MiB, unpacked", source)
    return decode(data, source)


def _read_limited(file: IO[bytes]) -> bytes | None:
    chunks, size = [], 0
    while chunk := file.read(2**20):
        chunks.append(chunk)
        if (size := size + len(chunk)) > MAX_BYTES:
            return None
    return b"".join(chunks)


def decode(data: bytes, source: str) -> str:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(
            "this is a workbook or an archive; save it as text, or a table as .xlsx", source
        )
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:400]
    if encoding is None and 4 * head.count(0) > len(head):  # UTF-16 without its mark
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        if encoding is not None:
            raise InputError(
                f"it is not valid {encoding}; is it truncated?", source, line
            ) from None
        warn("this is not UTF-8, so it is read as Windows-1252; check the names", source, line)
        text = _windows_1252(data)
    text = text.lstrip("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if (position := text.rstrip("\0").find("\0")) >= 0:
        raise InputError("this is not a text file", source, text.count("\n", 0, position) + 1)
    return text.rstrip("\0\x1a")


def _windows_1252(data: bytes) -> str:
    """Its five unassigned bytes keep their Latin-1 meaning, so that names stay distinct."""
    table = {
        byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 160)
    }
    return data.decode("latin-1").translate(table)


def plain(text: str) -> str:
    """Replace what a word processor or a PDF puts in place of minus, <=, >= and space."""
    return text if text.isascii() else text.translate(_TYPOGRAPHY)


def numbered_lines(text: str, source: str) -> Iterator[tuple[int, str]]:
    """A model file's lines in plain characters, with a warning if that makes two names one."""
    spellings: dict[str, str] = {}
    for word in () if text.isascii() else re.finditer(r"(?<!\S)[^\W\d]\S*", text):
        if (first := spellings.setdefault(plain(word[0]), word[0])) != word[0]:
            line = text.count("\n", 0, word.start()) + 1
            warn(f"{quoted(first)} and {quoted(word[0])} are read as the same", source, line)
            break
    return enumerate(plain(text).split("\n"), 1)


def printable(text: str) -> str:
    """Escape control characters, so that a name cannot drive a terminal, or break XML."""
    return re.sub(
        r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", lambda match: ascii(match[0])[1:-1], text
    )


@contextmanager
def replacing(path: PathLike) -> Iterator[IO[bytes]]:
    """Write a file atomically: it appears whole when the block ends, or not at all.

    A name that ends in .gz is packed.
    """
    try:
        with _atomic(Path(path)) as file:
            if os.fspath(path).lower().endswith(".gz"):
                with gzip.GzipFile("", "wb", compresslevel=4, fileobj=file, mtime=0) as packed:
                    yield packed  # type: ignore[misc]
            else:
                yield file
    except OSError as error:
        raise InputError(f"cannot write it: {error.strerror}", os.fspath(path)) from None


@contextmanager
def _atomic(path: Path) -> Iterator[IO[bytes]]:
    is_stream = path.parent.as_posix() in ("/dev", "/dev/fd")
    if path.exists() and (is_stream or not path.is_file()):  # a device or a pipe cannot be replaced
        with path.open("ab") as file:
            yield file
        return
    target = path.resolve()
    with tempfile.TemporaryDirectory(prefix=".rvf-", dir=target.parent) as folder:
        draft = Path(folder) / "draft"
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)


def write_text(path: PathLike, text: str) -> None:
    with replacing(path) as file:
        file.write(encoded(text))


def encoded(text: str) -> bytes:
    return text.encode("utf-8", "backslashreplace")


def require_writable(path: PathLike) -> None:
    """Fail before a long run, rather than after it."""
    target = Path(path)
    if target.is_dir():
        raise InputError("cannot write it: it is a folder", os.fspath(path))
    if not target.parent.is_dir():
        raise InputError("cannot write it: its folder does not exist", os.fspath(path))
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise InputError("cannot write it: permission denied", os.fspath(path))


def make_folder(path: PathLike) -> Path:
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make this folder: {error.strerror}", os.fspath(path)) from None
    return Path(path)
