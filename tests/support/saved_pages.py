"""Make a saved page, and read all that it holds."""

import gzip
import json
import re
from base64 import b64decode

import numpy as np

from core.workspace import settings
from ui.session import downloads
from ui.session.compute import Snapshot


def page_of(network, with_costs=False, with_numbers=False, **values):
    return downloads.page(Snapshot(network, settings.DEFAULTS | values), with_costs, with_numbers).decode()


def _unpacked(entry):
    return np.frombuffer(b64decode(entry["data"]), entry["type"]).tolist() if set(entry) == {"type", "data"} else entry


def blocks_of(html):
    """The stored data by the id of its block, with every array unpacked."""
    blocks = re.findall(r'<script type="text/plain" id="(.*?)">(.*?)</script>', html)
    return {name: json.loads(gzip.decompress(b64decode(text)), object_hook=_unpacked) for name, text in blocks}


def frames_of(html):
    blocks = blocks_of(html)
    return {mu: blocks[f"frame-{index}"] for index, mu in enumerate(blocks["network"]["mus"])}


def contents_of(html):
    """The stored data and the page's own text, without its code."""
    prose = re.sub(r"<(script|style)\b.*?</\1>|<meta.*?>", "", html, flags=re.DOTALL)
    return prose + json.dumps(blocks_of(html), ensure_ascii=False)
