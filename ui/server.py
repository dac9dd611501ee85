"""Server settings that Streamlit's configuration file cannot express."""

from starlette.formparsers import MultiPartParser
from streamlit import config

from core import limits, runtime


def prepare() -> None:
    runtime.tune()
    if config.get_option("client.showErrorDetails") != "none":  # a host may override the configuration file
        config.set_option("client.showErrorDetails", "none")
    most = limits.for_app().upload_mb
    if config.get_option("server.maxUploadSize") != most:
        config.set_option("server.maxUploadSize", most)
    # Starlette would pass any upload above 1 MB through a temporary file.
    MultiPartParser.spool_max_size = (most + 2) * limits.MEGABYTE
