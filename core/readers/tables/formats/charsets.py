"""The code page that a web page declares."""

import codecs
import re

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


def page_charset(head: bytes) -> str | None:
    """Python's name for it. None if this is no web page, or it names no legacy code page that is known."""
    if not head.lstrip().startswith(b"<"):
        return None
    found = _META.search(_COMMENT.sub(b"", head))
    if not found:
        return None
    label = found[1].decode().lower().removeprefix("x-")
    label = re.sub(r"^windows-(?=\d+$)", "cp", label)
    try:
        name = codecs.lookup(label).name
    except LookupError:
        return None
    name = _LARGER.get(name, name)
    return name if _CODE_PAGE.match(name) else None
