"""The saved page for a network under a workspace's settings."""

from dataclasses import replace

from ...output.maps.scene import Scene, whole_scene
from ...output.page.page import saved_page
from .. import settings
from ..doubts import doubts
from .numbering import numbered
from .open_edits import Start
from .trimming import trimmed


def page_for(
    scene: Scene, values: settings.Values, with_costs: bool, with_numbers: bool = False, start: Start | None = None
) -> bytes:
    """Return the first screen as one HTML file. It holds a vendor's own costs and profits only `with_costs`.

    Its numbers for names are those of a link with the same `start`.
    """
    if with_numbers:
        network, values = trimmed(replace(scene.network, positions=scene.positions()), values)
        versions = [] if start is None else [trimmed(start.network, start.values)[0], network]
        network, values = numbered(network, values, versions)
        scene = whole_scene(network)
    assumptions = settings.assumptions(values)
    request = settings.request(values)
    return saved_page(scene, assumptions, request, values, with_costs=with_costs, doubts=doubts(scene.network, values))
