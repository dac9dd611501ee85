"""A customer's partner, where its rows differ."""

import pytest

from core.markets.rules.selection import grouped_by
from tests.support.files import reading

BOOK = """Customer,Product,Seats,Price,Status,{}
Elm,Watch,1,10,Active,Northway
Elm,Vault,1,10,Active,NORTHWAY
Oak,Watch,1,10,Active,Northway
Oak,Vault,1,10,Active,Southgate
Ash,Watch,1,10,Cancelled,Southgate
Ash,Vault,1,10,Active,northway
Yew,Watch,1,10,Active,
Yew,Vault,1,10,Active,Southgate
"""


@pytest.mark.parametrize("heading", ["Partner", "Reseller Name"])
def test_a_customer_with_two_partners_is_named_and_in_no_group(heading):
    found = reading(BOOK.format(heading))
    groups, codes = grouped_by(found.network, heading)
    assert groups == ["Northway", "Southgate"]
    assert dict(zip(found.network.ids, codes, strict=True)) == {"Elm": 0, "Oak": -1, "Ash": 0, "Yew": 1}
    [warning] = found.client_report.warnings
    assert "The rows of “Oak” name more than one" in warning


def test_case_does_not_part_a_partners_ties():
    network = reading(BOOK.format("Partner"), client_columns=(("depends_on", "Partner"),)).network
    assert sorted(network.ids[network.outside]) == ["Northway", "Southgate"]
