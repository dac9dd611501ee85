"""Any text file as UTF-8 with Unix line ends."""

import codecs
import re
from dataclasses import dataclass, replace

import pyarrow as pa

from ....base import words
from ....base.errors import InputError
from ...context import ReadContext

SAMPLE = 2**16
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s{0,99}<\?xml[^>]{0,99}encoding=["']([\w.-]{1,40})""")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_FROM_NON_ASCII = re.compile(rb"[\x80-\xff][^\r\n]*")
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950", "cp874", "koi8_r"]
_WESTERN_LETTERS = "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœ"
# The code pages that write Latin letters, each with the letters of the languages that use it. The first wins a draw.
_LATIN_PAGES = (
    ("cp1252", _WESTERN_LETTERS),
    ("cp1250", "ąćęłńóśźż"),
    ("cp1250", "áäčďéěíĺľňóôřšťúůýž"),
    ("cp1250", "áéíóöőúüű"),
    ("cp1254", "çğıİöşü"),
    ("cp1252", "áðéíóúýþæö"),
    ("mac_roman", _WESTERN_LETTERS),
    ("cp850", _WESTERN_LETTERS),
)
# Gives each byte that is not UTF-8 its Windows-1252 meaning, so that ids that differed still differ.
_STRAY = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or "\ufffd" for byte in range(128, 256)}
_COMMENT = re.compile(rb"<!--.*?(?:-->|\Z)", re.DOTALL)
_META = re.compile(rb"""<meta\s[^>]{0,200}?(?<![\w-])charset\s*+=[\s"']*+([\w.:-]{1,40})""", re.IGNORECASE)
_CODE_PAGE = re.compile(r"cp\d|iso8859|koi8|mac-|euc_|gb18030|big5|shift_jis")
# Browsers read each of these as the larger code page that contains it.
_LARGER = {
    "ascii": "cp1252",
    "iso8859-1": "cp1252",
    "iso8859-9": "cp1254",
    "iso8859-11": "cp874",
    "tis-620": "cp874",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "shift_jis": "cp932",
    "euc_kr": "cp949",
    "big5": "cp950",
}


@dataclass(frozen=True)
class DecodedText:
    """A file as UTF-8, and the encoding that it had. If that is a guess, `doubt` says what it gives."""

    data: bytes
    encoding: str
    doubt: str = ""


def to_utf8(data: bytes, context: ReadContext) -> DecodedText:
    """Return a file as UTF-8 with Unix line ends."""
    if encoding := context.options.encoding or _wide_encoding(data):
        text = _transcode(data, encoding, context)
    elif _looks_binary(data):
        raise InputError("The file is not text, nor a kind that Spillover reads. Save it as CSV, xlsx or GraphML.")
    else:
        text = DecodedText(data, "utf-8") if _is_utf8(data) else _from_legacy(data, context)
    data = text.data
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    while data.startswith(codecs.BOM_UTF8):
        data = data[3:]
    return replace(text, data=data.rstrip(b"\x1a\0"))


def _looks_binary(data: bytes) -> bool:
    """Return whether more than one byte in fifty is a control character. Zeros that only pad the end do not count."""
    head = data[:SAMPLE]
    unpadded = head.rstrip(b"\0") or head[:1]
    return len(_CONTROL.findall(unpadded)) > len(head) / 50


def _is_utf8(data: bytes) -> bool:
    try:
        offsets = pa.array([0, len(data)], pa.int64()).buffers()[1]
        pa.Array.from_buffers(pa.large_string(), 1, [None, offsets, pa.py_buffer(data)]).validate(full=True)
    except pa.ArrowInvalid:
        return False
    return True


def _wide_encoding(data: bytes) -> str | None:
    """Detect UTF-16 or UTF-32, by the byte-order mark or by the zero bytes that their ASCII characters leave."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:SAMPLE]
    even = head[0::2].count(0)
    odd = head[1::2].count(0)
    if max(even, odd) > len(head) / 12 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _transcode(data: bytes, encoding: str, context: ReadContext) -> DecodedText:
    try:
        text = data.decode(encoding, "replace")
    except (LookupError, ValueError) as error:
        raise InputError(
            f"{words.quoted(encoding)} is not a known text encoding. Try utf-8, utf-16 or cp1252."
        ) from error
    context.tally(text.count("\ufffd"), f"Replaced {{}} not valid in {encoding} with “\ufffd”.", "character")
    return DecodedText(text.encode("utf-8", "replace"), encoding)


def _from_legacy(data: bytes, context: ReadContext) -> DecodedText:
    declared = _DECLARED.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        return _transcode(data, declared[1].decode(), context)
    if charset := _page_charset(data[:SAMPLE]):
        return _transcode(data, charset, context)
    lines = [line[:400] for line in _non_ascii_lines(data)]
    sample = b"\n".join(lines).decode("utf-8", "surrogateescape")
    stray = sum(ord(letter) in _STRAY for letter in sample)
    non_ascii = sum(not letter.isascii() for letter in sample)
    if data.startswith(codecs.BOM_UTF8) or non_ascii >= 2 * stray:
        text = data.decode("utf-8", "surrogateescape")
        stray_count = len(re.findall("[\udc80-\udcff]", text))
        context.tally(stray_count, "The file is UTF-8 but for {}, read as Windows-1252.", "stray byte")
        return DecodedText(text.translate(_STRAY).encode(), "utf-8")
    encoding = _code_page(b"\n".join(lines))
    example = words.quoted(lines[0].decode(encoding, "replace"))
    doubt = f"The file is not UTF-8. It was read as {encoding}, which gives {example}."
    return replace(_transcode(data, encoding, context), doubt=doubt)


def _non_ascii_lines(data: bytes, at_most: int = 300) -> list[bytes]:
    lines: list[bytes] = []
    position = 0
    while len(lines) < at_most and (match := _FROM_NON_ASCII.search(data, position)):
        before = data[max(position, match.start() - 40) : match.start()]
        lines.append(re.split(rb"[\r\n]", before)[-1] + match[0])
        position = match.end()
    return lines


def _code_page(sample: bytes) -> str:
    """Guess a legacy code page. Accented Latin letters stand alone among ASCII ones; other scripts come in runs."""
    runs = re.findall(rb"[\x80-\xff]+", sample)
    if sum(len(run) for run in runs if len(run) > 2) > sum(map(len, runs)) / 2:
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=_OTHER_SCRIPTS).best():
            return best.encoding

    def oddities(page: tuple[str, str]) -> int:
        encoding, letters = page
        text = sample.decode(encoding, "replace")
        expected = set(letters + letters.upper() + "€£’–—“”®°\xa0")
        unexpected = sum(not letter.isascii() and letter not in expected for letter in text)
        return unexpected + len(re.findall("[a-z][À-Þ]", text))

    return min(_LATIN_PAGES, key=oddities)[0]


def _page_charset(head: bytes) -> str | None:
    """Return Python's name for the legacy code page that a web page declares, or None if there is no known one."""
    if not head.lstrip().startswith(b"<"):
        return None
    meta = _META.search(_COMMENT.sub(b"", head))
    if not meta:
        return None
    label = meta[1].decode().lower().removeprefix("x-")
    label = re.sub(r"^windows-(?=\d+$)", "cp", label)
    try:
        name = codecs.lookup(label).name
    except LookupError:
        return None
    name = _LARGER.get(name, name)
    return name if _CODE_PAGE.match(name) else None
