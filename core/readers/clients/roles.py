"""The user's own choice of a column for a role, and the column of revenue."""

from ...base import words
from ...base.columns import names
from ...base.columns.names import OPT_IN_ROLES
from ...base.errors import InputError, Remedy
from ...networks.network import FIGURES
from ..context import ReadContext
from ..options import NO_COLUMN
from ..raw import RawClients
from ..roles import LINE_ROLES, MODEL_ROLES


def with_chosen(roles: dict[str, str], columns: list[str], context: ReadContext) -> dict[str, str]:
    """Return the model's roles as the user says.

    A column has one role in the model, and may also serve any of the rules.
    """
    for role, wanted in context.chosen_columns:
        if wanted == NO_COLUMN:
            roles = {other: column for other, column in roles.items() if other != role}
        elif role in OPT_IN_ROLES:
            roles = roles | {role: picked_column(role, wanted, columns, context)}
        elif role in MODEL_ROLES and role != "id":
            name = picked_column(role, wanted, columns, context)
            roles = {other: column for other, column in roles.items() if column != name or other in OPT_IN_ROLES}
            roles[role] = name
        elif role in LINE_ROLES and role != "list_price":
            name = picked_column(role, wanted, columns, context)
            roles = {other: column for other, column in roles.items() if column != name or other not in FIGURES}
    return roles


def picked_column(role: str, wanted: str, columns: list[str], context: ReadContext) -> str:
    """Return the column that the user named for a role."""
    try:
        return columns[names.pick(wanted, columns)]
    except InputError as error:
        others = tuple(pair for pair in context.options.client_columns if pair != (role, wanted))
        remedy = Remedy(f"Do without {words.quoted(wanted)}", {"client_columns": others})
        raise InputError(str(error), remedy) from error


def revenue_columns(table: RawClients) -> list[str]:
    """Return the column of revenue that the user chose, or else those whose names fit, the best first."""
    if "revenue" in table.roles or "revenue" in dict(table.context.chosen_columns):
        return [table.roles["revenue"]] if "revenue" in table.roles else []
    return names.revenue_columns([name for name in table.columns if name not in table.roles.values()])


def revenue_column(table: RawClients) -> str | None:
    """Return the best column of revenue, if there is one."""
    return next(iter(revenue_columns(table)), None)
