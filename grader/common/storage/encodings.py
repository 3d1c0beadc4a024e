"""Decodes text files as Notepad, Excel and course systems save them."""

import codecs
import re
from contextlib import suppress
from typing import NamedTuple

from grader.common.language import Unreadable

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# Western text read as cp932 gives lone half-width kana, and kanji in the middle of Latin words.
_ODD = {
    "cp932": re.compile(
        r"(?<![ｦ-ﾟ])[｡-､ｦ-ﾟ](?![ｦ-ﾟ])|(?<=[A-Za-z])[一-鿿](?![ぁ-鿿])|(?<![ぁ-鿿])[一-鿿](?=[a-z])|[\x80\ue000-\uf8ff]"
    ),
    "cp1252": re.compile(r"[‚ƒ„†‡ˆ‰‹Œ•˜™›œ¢¤¥¦¨©ª«¬\xad®¯¶¸»¿ÐÞ]|[^\x00-\x7f]{3}|(?<![A-Za-z])[À-ÖÙ-ÿ]{2}"),
}
_HIGH_PAIR = re.compile(rb"[\xa1-\xfe]{2}")
_PAIRS_AS_A_WORD = re.compile(rb"(?<![A-Za-z\xa1-\xfe])[\xb0-\xfe][\xa1-\xfe]+(?![A-Za-z\xa1-\xfe])")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_KANA_BESIDE_KANJI = re.compile("[ｦ-ﾟ][一-鿿]|[一-鿿][ｦ-ﾟ]")


class Decoded(NamedTuple):
    text: str
    encoding: str
    mark: bytes = b""
    certain: bool = True


def decode(data: bytes) -> Decoded:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            try:
                return Decoded(data[len(mark) :].decode(encoding), encoding, mark)
            except UnicodeDecodeError:
                raise Unreadable("file.encoding") from None
    head = data[:400]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(head) / 6:
            with suppress(UnicodeDecodeError):
                return Decoded(data.decode(encoding), encoding)
    with suppress(UnicodeDecodeError):
        return Decoded(data.decode("utf-8"), "utf-8")
    return _mostly_utf8(data) or _likelier_code_page(data)


def _mostly_utf8(data: bytes) -> Decoded | None:
    text = data.decode("utf-8", "surrogateescape")
    strays = len(_STRAY_BYTE.findall(text))
    if len(text) - len(text.encode("ascii", "ignore")) < 3 * strays:
        return None
    mended = _STRAY_BYTE.sub(lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"), text)
    return Decoded(mended, "utf-8", certain=False)


def _may_be_chinese_or_korean(data: bytes, text: str, encoding: str) -> bool:
    """Their code pages decode as cp932 too, into half-width kana and rare kanji, or as cp1252 into pairs of signs."""
    if encoding == "cp932" and _KANA_BESIDE_KANJI.search(text):
        return True
    # Their characters are pairs of high bytes. Everyday Japanese needs lower ones, and Western letters stand alone.
    has_only_pairs = _HIGH_PAIR.sub(b"", data).isascii()
    return has_only_pairs and (encoding == "cp932" or bool(_PAIRS_AS_A_WORD.search(data)))


def _likelier_code_page(data: bytes) -> Decoded:
    readings = []
    for encoding, odd in _ODD.items():
        with suppress(UnicodeDecodeError):
            text = data.decode(encoding)
            readings.append((len(odd.findall(text)), encoding, text))
    if not readings:
        raise Unreadable("file.encoding")
    oddities, encoding, text = min(readings, key=lambda reading: reading[0])
    return Decoded(text, encoding, certain=not oddities and not _may_be_chinese_or_korean(data, text, encoding))
