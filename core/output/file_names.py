"""Names for saved pictures, which tell what each shows and of which network."""

import re

from ..base import words

MAX_PART_LENGTH = 60


def picture_stem(network_name: str, subject: str) -> str:
    """Return a file's name without its ending: 'Email.txt' and 'The ratio over μ' give 'email-ratio-over-mu'."""
    network = re.sub(r"\.[A-Za-z]\w{0,7}(\.gz)?$", "", network_name)
    return stem(f"{words.shortened(network, MAX_PART_LENGTH)} {subject.removeprefix('The ')[:MAX_PART_LENGTH]}")


def stem(text: str) -> str:
    """Return the text's words in lower case, joined by hyphens. Any file system takes that as a name."""
    spelt = text.lower().replace("μ", "mu").replace("'", "")
    return "-".join(re.findall(r"\w+(?:\.\d+)?", spelt))
