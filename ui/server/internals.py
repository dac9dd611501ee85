"""The names inside Streamlit and Starlette that the server relies on, where they offer no public hook.

To set a name that has moved raises no error and does nothing. So the server looks for each one before it starts.
"""

from importlib.metadata import version
from operator import attrgetter
from pkgutil import resolve_name

from streamlit.runtime import Runtime

IN_MODULES = {
    "starlette.formparsers:MultiPartParser.spool_max_size": "keep uploads off the disk",
    "streamlit.net_util:get_external_ip": "keep the server from calling an outside host",
    "streamlit.config:set_option": "set the upload limit",
    "streamlit.runtime.media_file_manager:MediaFileMetadata.is_marked_for_delete": "drop downloads on time",
    "streamlit.runtime.app_session:AppSession._enqueue_forward_msg": "free the last visitor's data",
}
ON_THE_RUNTIME = {
    "is_active_session": "see that a tab was closed",
    "close_session": "free a closed tab's data",
    "connect_session": "free the last visitor's data",
    "_session_mgr.get_session_info": "free the last visitor's data",
    "_get_async_objs": "start the sweeper without st.App",
    "uploaded_file_mgr.remove_file": "drop Streamlit's copy of an upload",
    "media_file_mgr._file_metadata": "drop downloads on time",
    "media_file_mgr.remove_orphaned_files": "drop downloads on time",
}
UPLOAD_ROUTE = "streamlit.web.server.starlette.starlette_routes:_ROUTE_UPLOAD_FILE"
EXPECTED_UPLOAD_ROUTE = "_stcore/upload_file/{session_id}/{file_id}"


def check(runtime: Runtime) -> None:
    """Raise an error that lists every name that is gone, with what it is needed for."""
    missing = []
    for name, purpose in IN_MODULES.items():
        if _find(name) is None:
            missing.append(f"{name}, to {purpose}")
    for name, purpose in ON_THE_RUNTIME.items():
        try:
            attrgetter(name)(runtime)
        except AttributeError:
            missing.append(f"Runtime.{name}, to {purpose}")
    if _find(UPLOAD_ROUTE) != EXPECTED_UPLOAD_ROUTE:
        missing.append(f"the route {EXPECTED_UPLOAD_ROUTE}, to count uploads as they arrive")
    if missing:
        raise RuntimeError(
            f"Spillover cannot run on Streamlit {version('streamlit')} with Starlette {version('starlette')}. "
            f"It needs {'; '.join(missing)}. Install the versions in requirements.txt."
        )


def _find(name: str) -> object:
    try:
        return resolve_name(name)
    except (ImportError, AttributeError):
        return None
