"""Currencies by their ISO 4217 codes and their signs."""

import re

from iso4217 import raw_table

from .vocabulary import CURRENCY_OF_SIGN

# The digits of each currency's smallest unit. Metals and the like have none, and are left out.
DIGITS = {
    code: int(str(entry["CcyMnrUnts"])) for code, entry in raw_table.items() if str(entry["CcyMnrUnts"]).isdigit()
}
_BY_NAME = {str(raw_table[code]["CcyNm"]).casefold(): code for code in DIGITS} | {"british pound": "GBP"}
_SIGNS = "|".join(re.escape(sign) for sign in sorted(CURRENCY_OF_SIGN, key=len, reverse=True) if "$" not in sign)
# Several countries' crowns share “kr”, so it has no code.
SIGN = rf"(?:Mex|[A-Z]{{1,3}})?\$|{_SIGNS}|kr"
CODE = "|".join(DIGITS)
CURRENCY = f"{SIGN}|{CODE}"
# A currency that is not part of a longer word. A sign may touch the letters after it, and a code may not.
_ALONE = re.compile(rf"(?<![A-Za-z])(?:{CURRENCY})(?:(?<![A-Za-z])|(?![A-Za-z]))")
_USUAL_SIGNS = {"USD": "$", "EUR": "€", "GBP": "£"}


def code_of(text: str) -> str:
    """Return a currency's code: 'NZD' for 'NZ$', 'nzd' or its name. A text that names none stands for itself."""
    if text in CURRENCY_OF_SIGN:
        return CURRENCY_OF_SIGN[text]
    if named := _BY_NAME.get(text.casefold().removesuffix("s")):
        return named
    text = text[:8].upper()
    if not re.fullmatch(r"[A-Z]{2,3}\$", text):
        return text
    fitting = [code for code in DIGITS if code.startswith(text[:-1])]
    # Of the codes that start so, a dollar's ends in D.
    return min(fitting, key=lambda code: (not code.endswith("D"), code), default=text)


def shown_as(code: str) -> str:
    """Return how a currency stands beside an amount. Text that names none, such as a number, shows nothing."""
    if code in _USUAL_SIGNS:
        return _USUAL_SIGNS[code]
    return code if re.fullmatch(f"[A-Z]{{3}}|{SIGN}", code) else ""


def named_in(text: str) -> str:
    """Return the currency in a heading such as 'Price (GBP)', or in a number format."""
    match = _ALONE.search(text)
    return match[0] if match else ""
