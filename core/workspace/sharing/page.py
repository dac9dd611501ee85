"""The saved page for a network under a workspace's settings."""

from ...output.maps.scene import Scene
from ...output.page.page import saved_page
from .. import settings
from ..doubts import doubts


def page_for(scene: Scene, values: settings.Values, with_costs: bool) -> bytes:
    """Return the first screen as one HTML file. It holds a vendor's own costs and profits only `with_costs`."""
    assumptions = settings.assumptions(values)
    request = settings.request(values)
    return saved_page(scene, assumptions, request, values, with_costs=with_costs, doubts=doubts(scene.network, values))
