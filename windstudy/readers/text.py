"""Opening files however they were saved, and picking and quoting the names in them."""

import codecs
import difflib
import gzip
import hashlib
import io
import re
import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path

from windstudy import limits
from windstudy.errors import Mistake, StudyError

ZIP_MARK = b"PK\x03\x04"
_BYTE_ORDER_MARKS = (  # UTF-32 first, as its mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    ZIP_MARK: "a zip archive or an Office document",
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file",
    b"%PDF": "a PDF",
    b"\x89HDF": "a NetCDF or HDF5 file",
    b"CDF\x01": "a NetCDF file",
    b"CDF\x02": "a NetCDF file",
    b"II*\x00": "a TIFF image",
    b"MM\x00*": "a TIFF image",
    b"\x89PNG": "a PNG image",
    b"DSBB": "a binary Surfer grid",
    b"DSRB": "a binary Surfer grid",
    b"SQLite format": "a GeoPackage or other database",
}
# Western words have an accent here and there. Other scripts are all high bytes, or every other one.
_OTHER_SCRIPT = re.compile(r"(?:[^\x00-\x7f]{3}|(?:[^\x00-\x7f][@-~]?){4})[\udc80-\udcff]")
_FENCE = re.compile(r"\A(\s*)```\w*(\n.*\n)```\s*\Z", re.DOTALL)
_STUDY_BYTES = 4 * limits.FILE_BYTES  # of all its files but records, .wrg and .rsf files


@dataclass
class _Opened:
    hashes: dict[Path, str] = field(default_factory=dict)
    size: int = 0


_opened: ContextVar[_Opened | None] = ContextVar("opened", default=None)


def refusal(path: Path, message: str, fix: str = "", line: int | None = None) -> StudyError:
    """The error for one mistake in a file."""
    return StudyError(Mistake(message, fix, file=path, line=line))


def refuse_past(path: Path, count: float, most: int, what: str, fix: str) -> None:
    if count > most:
        raise refusal(path, f"there are over {most:,} {what}, the limit", fix)


def label(text: object) -> str:
    """A name from a file on one line, without what a terminal would obey or no file could hold."""
    plain = re.sub(r"\x1b\[[\d;]*m", "", str(text))
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", " ", plain).split())


def quoted(text: object, most: int = 40) -> str:
    """A piece of a file, fit to be shown in a message."""
    shown = str(text)
    return repr(shown if len(shown) <= most else shown[:most] + "…")


@contextmanager
def hashing() -> Iterator[dict[Path, str]]:
    """Collect the SHA-256 of every file opened within, companions and included files too.

    Together they are held to one study's limit.
    """
    opened = _Opened()
    token = _opened.set(opened)
    try:
        yield opened.hashes
    finally:
        _opened.reset(token)


def locate(folder: Path, name: str | Path) -> Path:
    """The file that a study names. Either slash will do, so that studies travel."""
    plain = str(name).strip().replace("\\", "/")
    # Windows would open //host/share over the network.
    if plain.startswith(("//", "/??/")) or re.match(r"[A-Za-z][\w+.-]+://", plain):
        raise StudyError(
            Mistake(
                f"{quoted(name, 80)} is a network address, and a study never reaches the network",
                "copy the file to this computer and give its path",
            )
        )
    return folder / plain


def suffix(path: Path) -> str:
    """The extension in lower case, looking through a last .gz."""
    return Path(path.name.lower().removesuffix(".gz")).suffix


def exists(path: Path) -> bool:
    """Whether there is such a file; never an error, however odd the name."""
    try:
        return path.is_file()
    except (OSError, ValueError):
        return False


def companion(path: Path, extension: str) -> Path | None:
    """The file of the same name with another extension, in either case, such as a .prj."""
    names = (path.with_suffix(spelt) for spelt in (extension, extension.upper()))
    return next(filter(exists, names), None)


def read_bytes(path: Path, limit: int = limits.FILE_BYTES) -> bytes:
    """A regular file's content, unpacked if it is gzip."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or a pipe"
            raise refusal(path, f"this is {kind}, not a file", "name a file")
        _count_bytes(path, status.st_size, limit)
        with path.open("rb") as stream:
            data = stream.read(status.st_size)
    except StudyError:
        raise
    except FileNotFoundError:
        raise refusal(path, "there is no such file", _nearest_file(path)) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise refusal(path, f"cannot be opened: {reason}", "check the path") from None
    if opened := _opened.get():
        opened.hashes[path] = hashlib.sha256(data).hexdigest()
    return _gunzip(path, data, limit) if data.startswith(b"\x1f\x8b") else data


def unzip(path: Path, data: bytes, limit: int = limits.FILE_BYTES) -> dict[str, bytes]:
    """The files in a zip archive, by name."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            _count_bytes(path, sum(member.file_size for member in members), limit)
            # Only these two methods unpack a bounded amount at a time.
            if any(
                m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members
            ):
                raise NotImplementedError("unusual compression")
            return {m.filename: archive.open(m).read(m.file_size) for m in members}
    except StudyError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise refusal(path, f"the archive cannot be unpacked: {error}", "save it again") from None


def read_text(path: Path, limit: int = limits.FILE_BYTES, *, prose: bool = False) -> str:
    """A file's text, with every line ending in a line feed. See `decode`."""
    return decode(path, read_bytes(path, limit), prose=prose)


def decode(path: Path, data: bytes, *, prose: bool = False) -> str:
    """Text from UTF-8, UTF-16, UTF-32 or a legacy code page.

    Code pages agree on digits and separators, so one that is not marked is read as Windows-1252.
    Where the words matter (`prose`), text that is plainly in some other one is refused.
    """
    for mark, kind in _NOT_TEXT.items():
        if data.startswith(mark):
            raise refusal(path, f"this is {kind}, not text", "save or export it as text")
    if encoding := _wide_encoding(data):
        text = data.decode(encoding, errors="replace")
    else:
        text = _narrow_text(path, data, prose)
    del data  # a record may be hundreds of megabytes
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Loggers pad with NULs, DOS ends with Ctrl-Z, and joined files keep their marks.
    for padding in "\x00\x1a\ufeff":
        text = text.replace(padding, "")
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", text[:2000])) > 20:
        raise refusal(path, "this is a binary file, not text", "save or export it as text")
    if not text or text.isspace():
        raise refusal(path, "the file is empty", "save or export it again")
    return unicodedata.normalize("NFC", _FENCE.sub(r"\1\2", text) if "```" in text[:99] else text)


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > 0.6 * len(odd) and even.count(0) < 0.1 * len(even):
        return "utf-16-le"
    if even.count(0) > 0.6 * len(even) and odd.count(0) < 0.1 * len(odd):
        return "utf-16-be"
    return None


def _narrow_text(path: Path, data: bytes, prose: bool) -> str:
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8-sig")
    text = data.decode("utf-8-sig", errors="surrogateescape")
    if prose and (run := _OTHER_SCRIPT.search(text)):
        raise refusal(
            path,
            "the text is in a legacy code page that the file does not name",
            "save the file as UTF-8",
            line=len(text[: run.end()].splitlines()),
        )
    western = bytes(range(128, 256)).decode("cp1252", errors="replace")
    return text.translate(dict(enumerate(western, start=0xDC80)))


def _gunzip(path: Path, data: bytes, limit: int) -> bytes:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            # Measure first, so that a small file that unpacks to gigabytes takes no memory.
            size = 0
            while block := stream.read(1 << 20):
                size += len(block)
                _check_size(path, size, limit)
            _count_bytes(path, size, limit)
            stream.seek(0)
            return stream.read(size)
    except (OSError, EOFError, zlib.error):
        raise refusal(path, "the gzip file is damaged or cut short", "fetch it again") from None


def _count_bytes(path: Path, size: int, limit: int) -> None:
    """Hold a file to its own limit and, unless it has a higher one, to the study's total."""
    _check_size(path, size, limit)
    if (opened := _opened.get()) and limit <= limits.FILE_BYTES:
        opened.size += size
        if opened.size > _STUDY_BYTES:
            message = f"the study's files come to more than the limit of {_STUDY_BYTES / 1e6:g} MB"
            raise refusal(path, message, "cut them down to what the study needs")


def _check_size(path: Path, size: int, limit: int) -> None:
    if size > limit:
        raise refusal(
            path,
            f"the content is larger than the limit of {limit / 1e6:g} MB",
            "cut it down to what the study needs",
        )


def _nearest_file(path: Path) -> str:
    with suppress(OSError):
        names = {entry.name.lower(): entry.name for entry in path.parent.iterdir()}
        if near := difflib.get_close_matches(path.name.lower(), sorted(names), n=1, cutoff=0.7):
            return f"did you mean {names[near[0]]}?"
    return "check the path; one in a study is relative to the study file"


def matches(name: str, pattern: str) -> bool:
    """Whether a name fits a pattern in which * is any text and ? any one character."""
    return fnmatchcase(_plain(name), _plain(pattern).replace("[", "[[]"))


def chosen(names: Sequence[str], pattern: str) -> list[int]:
    """The places of the names that fit the pattern."""
    return [at for at, name in enumerate(names) if matches(name, pattern)]


def some_of(names: Sequence[str], wanted: str | None = None, most: int = 8) -> str:
    """A few of the names for a message, those most like the wanted one first."""
    distinct = list(dict.fromkeys(filter(None, names)))
    near = difflib.get_close_matches(wanted, distinct[:2000], 3) if wanted else []
    shown = list(dict.fromkeys([*near, *distinct]))[:most]
    more = f" and {len(distinct) - most} more" if len(distinct) > most else ""
    return ", ".join(map(quoted, shown)) + more


def _plain(text: str) -> str:
    return " ".join(text.casefold().split())
