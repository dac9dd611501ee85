"""Write the API reference from the docstrings: `python -m docs.api_reference`."""

import inspect
import re
from pathlib import Path

import core

PAGE = Path(__file__).parent / "reference" / "api.md"
_INTRODUCTION = """# API reference

Every public name, made from the docstrings by `python -m docs.api_reference`. For a start, see
[Use it from Python](../how-to/python.md).
"""
_SECTION = re.compile(r"^(Args|Attributes|Returns|Raises|Example):\n", re.MULTILINE)
_TITLES = {"Args": "Arguments"}


def reference() -> str:
    things = {name: getattr(core, name) for name in sorted(core.__all__)}
    functions = [_entry(name, thing) for name, thing in things.items() if inspect.isfunction(thing)]
    classes = [_entry(name, thing) for name, thing in things.items() if inspect.isclass(thing)]
    return "\n".join([_INTRODUCTION, "## Functions\n", *functions, "## Results and errors\n", *classes])


def _entry(name: str, thing: object) -> str:
    lead, *sections = _SECTION.split(inspect.getdoc(thing) or "")
    parts = [f"### {name}"]
    if inspect.isfunction(thing):
        parts.append(f"`{name}{_signature(inspect.signature(thing))}`")
    parts.append(lead.strip())
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        parts.append(_section(title, inspect.cleandoc(f"\n{body}")))
    return "\n\n".join(parts) + "\n"


def _signature(signature: inspect.Signature) -> inspect.Signature:
    """Without the types, which the text gives in words."""
    parameters = [each.replace(annotation=each.empty) for each in signature.parameters.values()]
    return inspect.Signature(parameters)


def _section(title: str, body: str) -> str:
    if title == "Example":
        return f"```pycon\n{body}\n```"
    if title == "Returns":
        return f"**Returns.** {body}"
    entries = re.sub(r"\n +", " ", body).splitlines()
    bullets = [re.sub(r"^([\w, *]+):", r"- `\1`:", entry) for entry in entries if entry]
    return f"**{_TITLES.get(title, title)}**\n\n" + "\n".join(bullets)


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
