"""Small pieces of English, and text made safe for any file."""

import re
from collections.abc import Iterable

_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_SMALL = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")


def printable(text: str) -> str:
    """Without the codes that XML forbids, a terminal obeys, or that reverse the text after them."""
    return _UNPRINTABLE.sub("", text)


def counted(count: int, noun: str, plural: str = "") -> str:
    """Such as "one turbine", "nine scenarios" or "1,200 cells"."""
    number = _SMALL[count] if 0 <= count < len(_SMALL) else f"{count:,}"
    return f"{number} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Iterable[str], most: int | None = None, noun: str = "", last: str = "and") -> str:
    """Such as "a, b and c", or past `most` items "a, b and 7 more"."""
    words = list(items)
    if most is not None and len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more {noun}".strip()]
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def unbroken(text: str) -> str:
    """Kept on one line."""
    return text.replace(" ", "\N{NO-BREAK SPACE}")


def named(name: str) -> str:
    """A name within a sentence, in quotation marks if it could be taken for part of it."""
    return f"“{name}”" if " " in name or name.islower() else name


def capital(text: str) -> str:
    """With its first letter raised and the rest left alone."""
    return text[:1].upper() + text[1:]


def sentence(text: str) -> str:
    text = text.strip()
    return text if text.endswith((".", "!", "?", "。")) else text + "."


def remark(text: str) -> str:
    """A message of the run as a sentence, with quotation marks for a terminal's backticks."""
    text = sentence(re.sub(r"`([^`]+)`", r"“\1”", text))
    return text if re.match(r"\w*[._/]\w", text) else capital(text)  # a file or a key
