"""The saved page for a network under a workspace's settings."""

from dataclasses import replace

from ...output.maps.scene import Scene, whole_scene
from ...output.page.page import saved_page
from .. import settings
from ..doubts import doubts
from .numbering import numbered
from .trimming import trimmed


def page_for(scene: Scene, values: settings.Values, with_costs: bool, with_numbers: bool = False) -> bytes:
    """Return the first screen as one HTML file. It holds a vendor's own costs and profits only `with_costs`."""
    if with_numbers:
        network, values = numbered(*trimmed(replace(scene.network, positions=scene.positions()), values))
        scene = whole_scene(network)
    assumptions = settings.assumptions(values)
    request = settings.request(values)
    return saved_page(scene, assumptions, request, values, with_costs=with_costs, doubts=doubts(scene.network, values))
