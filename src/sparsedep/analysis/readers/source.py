"""Open a file or a pipe, unpack it, and tell its format from its content."""

import bz2
import errno
import io
import lzma
import os
import re
import shlex
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import IO, Any

from sparsedep.analysis.readers import limits

STDIN = "-"

_CHUNK = 2**16
_LAYERS = 4
_TRIAL_SHARE = 1 / 16  # of the size limit; so much is unpacked before the whole size is estimated
_BGZF_BLOCK = re.compile(rb"\x1f\x8b\x08\x04.{8}BC", re.S)


def _zstd() -> Any:
    if sys.version_info >= (3, 14):
        from compression import zstd
    else:
        from backports import zstd
    return zstd.ZstdDecompressor(options={zstd.DecompressionParameter.window_log_max: 31})


_DECOMPRESSORS: dict[bytes, Callable[[], Any]] = {
    rb"\x1f\x8b": partial(zlib.decompressobj, wbits=31),
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.BZ2Decompressor,
    rb"\xfd7zXZ\x00": partial(lzma.LZMADecompressor, lzma.FORMAT_XZ),
    rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18": _zstd,
}
_INDEXED = {rb"PK\x03\x04": "zip", rb"PAR1\x15": "parquet", rb"ARROW1\x00": "feather"}

_OFFICE = "soffice --headless --convert-to xlsx {}"
_R = """Rscript -e 'f <- commandArgs(TRUE); write.csv(%s, "table.csv")' {}"""
_BCFTOOLS = (
    r"(echo ID ALT REF ES SE LP; bcftools query -f '%ID %ALT %REF[ %ES %SE %LP]\n' {}) > table.txt"
)
_UNREAD = {
    rb"\xd0\xcf\x11\xe0": ("an old (.xls) or encrypted Excel workbook", _OFFICE),
    rb"PK.{28}mimetypeapplication/vnd.oasis": ("an OpenDocument (.ods) file", _OFFICE),
    rb".{257}ustar( {2})?\x00": ("a tar archive", "tar -xf {}"),
    rb"7z\xbc\xaf": ("a 7z archive", "7z x {}"),
    rb"X\n\x00\x00": ("an R data (RDS) file", _R % "readRDS(f)"),
    rb"RDX[23]\n": ("an R data (RData) file", _R % "get(load(f))"),
    rb"FEA1\x00": ("a Feather file of version 1", _R % "arrow::read_feather(f)"),
    rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00": ("a Stata file", _R % "haven::read_dta(f)"),
    rb"BCF\x02": ("a BCF file", _BCFTOOLS),
    rb"\x89HDF": ("an HDF5 file", "h5dump -d DATASET -y -o table.csv {}"),
    rb"%PDF-": ("a PDF", "pdftotext -layout {} table.txt"),
}


def label(path: str) -> str:
    """Return what messages call the input."""
    return "standard input" if path == STDIN else path


def first_bytes(stream: IO[bytes], count: int) -> bytes:
    """Return the start of a stream, and leave the stream at its start."""
    stream.seek(0)
    start = stream.read(count)
    stream.seek(0)
    return start


@contextmanager
def open_source(path: str) -> Iterator[tuple[str, IO[bytes]]]:
    """Yield the format (text, xlsx, parquet or feather) and the unpacked bytes."""
    with ExitStack() as stack:
        if path == STDIN and (sys.stdin is None or sys.stdin.isatty()):
            raise ValueError("nothing is piped in")
        stream = sys.stdin.buffer if path == STDIN else stack.enter_context(Path(path).open("rb"))
        if path == STDIN or not stream.seekable():
            stream = _rewindable(_replay, stream, stack.enter_context(tempfile.TemporaryFile()))
        word = "FILE" if path == STDIN else shlex.quote(path)
        start = b""
        try:
            kind, stream = _unpack(stream, stack, word)
            start = first_bytes(stream, 16)
            yield kind, stream
        except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError) as error:
            # Any other number is the system's failure. EINVAL is a seek to a damaged offset.
            if getattr(error, "errno", None) not in (None, errno.EINVAL):
                raise
            raise _damaged(error) from error
        except ValueError as error:
            # The fixed columns of a VCF are a table, but its statistics are packed into one.
            if start == b"##fileformat=VCF":
                advice = f"This is a VCF file; convert a GWAS-VCF with: {_BCFTOOLS.format(word)}"
                raise ValueError(f"{error}. {advice}") from error
            raise


def _convert(kind: str, command: str, word: str) -> ValueError:
    return ValueError(f"this is {kind}; convert it first, with: {command.format(word)}")


def _damaged(cause: object) -> ValueError:
    return ValueError(f"the file is damaged or cut short ({cause})")


def _unpack(stream: IO[bytes], stack: ExitStack, word: str) -> tuple[str, IO[bytes]]:
    for _ in range(_LAYERS):
        starts_with = partial(re.match, string=first_bytes(stream, 512), flags=re.S)
        if magic := next(filter(starts_with, _DECOMPRESSORS), None):
            stream = _rewindable(_decompress, stream, _DECOMPRESSORS[magic])
            continue
        if magic := next(filter(starts_with, _UNREAD), None):
            raise _convert(*_UNREAD[magic], word)
        if not (magic := next(filter(starts_with, _INDEXED), None)):
            _check_size(_file_size(stream))
            return "text", stream
        stream = _on_disk(stream, stack)
        if _INDEXED[magic] != "zip":
            return _INDEXED[magic], stream
        archive = stack.enter_context(zipfile.ZipFile(stream))
        if "xl/workbook.xml" in archive.namelist():
            return "xlsx", stream
        stream = stack.enter_context(_only_member(archive, word))
    raise ValueError(f"it is packed {_LAYERS} or more times over; unpack it first")


def _only_member(archive: zipfile.ZipFile, word: str) -> IO[bytes]:
    if "xl/workbook.bin" in archive.namelist():
        raise _convert("a binary (.xlsb) Excel workbook", _OFFICE, word)
    # macOS adds hidden files of its own.
    names = [name for name in archive.namelist() if not re.search(r"(^|/)\.[^./]|/$", name)]
    if len(names) != 1:
        listed = ", ".join(map(repr, names[:10]))
        raise _convert(f"a zip archive of {len(names)} files ({listed})", "unzip {}", word)
    _check_size(archive.getinfo(names[0]).file_size)
    try:
        return archive.open(names[0])
    except RuntimeError as error:  # a password, or a method that Python lacks
        raise _convert(f"a zip archive that cannot be read ({error})", "7z x {}", word) from error


def _file_size(stream: IO[bytes]) -> int:
    """Return the size of a file on disk, or 0 for a stream whose size is not known."""
    on_disk = isinstance(getattr(stream, "raw", None), io.FileIO)
    return os.fstat(stream.fileno()).st_size if on_disk else 0


def _check_size(size: float, what: str = "the file") -> None:
    if size > limits.MAX_TEXT_BYTES:
        raise limits.too_large(what, limits.MAX_TEXT_BYTES)


def _on_disk(stream: IO[bytes], stack: ExitStack) -> IO[bytes]:
    """Return the bytes as a named file, as a format with its index at the end must seek."""
    if _file_size(stream):
        return stream
    copy = stack.enter_context(tempfile.NamedTemporaryFile())  # noqa: SIM115
    for _ in _replay(stream, copy):
        pass
    copy.flush()
    return copy


def _replay(pipe: IO[bytes], copy: IO[bytes]) -> Iterator[bytes]:
    """Yield a pipe's bytes from its start. Copying as it is read lets an endless one be refused."""
    copy.seek(0)
    yield from iter(partial(copy.read, _CHUNK), b"")
    while data := pipe.read(_CHUNK):
        copy.write(data)
        _check_size(copy.tell(), "the input")
        yield data


def _decompress(packed: IO[bytes], new_decompressor: Callable[[], Any]) -> Iterator[bytes]:
    """Unpack every stream in the file. Python's own readers stop quietly at a bad second one."""
    packed.seek(0)
    data, needs_marker, size, unpacked = b"", False, _file_size(packed), 0
    while data := data + packed.read(_CHUNK if len(data) < 16 else 0):
        if data[0] == 0:  # padding between streams
            data = data.lstrip(b"\0")
            continue
        decompressor, is_bgzf, needs_marker = new_decompressor(), _BGZF_BLOCK.match(data), False
        while not decompressor.eof:
            try:
                piece = decompressor.decompress(data, _CHUNK)
            except Exception as error:  # each library has its own
                raise _damaged(error) from error
            data = getattr(decompressor, "unconsumed_tail", b"")
            unpacked += len(piece)
            if unpacked > _TRIAL_SHARE * limits.MAX_TEXT_BYTES:
                _check_size(unpacked * size / packed.tell(), "to judge by its start, the content")
            if piece:
                needs_marker = bool(is_bgzf)  # which ends with an empty block
                yield piece
            elif not (data or decompressor.eof or (data := packed.read(_CHUNK))):
                raise _damaged("it ends inside a compressed stream")
        data = decompressor.unused_data
    if needs_marker:
        raise _damaged("BGZF's end marker is missing")


def _rewindable(chunks: Callable[..., Iterator[bytes]], *args: object) -> IO[bytes]:
    return io.BufferedReader(_Chunks(partial(chunks, *args)), _CHUNK)


class _Chunks(io.RawIOBase):
    """A generator's bytes as a stream that can go back to its start, and nowhere else."""

    def __init__(self, start: Callable[[], Iterator[bytes]]) -> None:
        self._start = start
        self.seek(0)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        assert (offset, whence) == (0, io.SEEK_SET)
        self._chunks, self._rest, self._position = self._start(), b"", 0
        return 0

    def readinto(self, buffer: Any) -> int:
        data = self._rest or next(self._chunks, b"")
        size = min(len(data), len(buffer))
        buffer[:size], self._rest = data[:size], data[size:]
        self._position += size
        return size
