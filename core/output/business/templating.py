"""HTML files from templates, which escape every text."""

from pathlib import Path

import jinja2

from ...base.hints import without_options

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
)
_TEMPLATES.filters["plain"] = without_options


def render(template: str, /, **values: object) -> str:
    """Fill in the template of this name with the values, and return the HTML."""
    return _TEMPLATES.get_template(template).render(**values)
