"""A visitor that speaks Streamlit's protocol, so that twenty can run without twenty browsers."""

from urllib.parse import urljoin

import requests
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.proto.Common_pb2 import FileURLsRequest
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import ClientConnection, connect
from websockets.typing import Subprotocol


def upload_and_read(address: str, name: str, data: bytes) -> str:
    """Open the Network page, upload ties, go to the Dashboard, and return its headline, or else the warning."""
    with requests.Session() as http:
        # A browser retries when the server has just closed an idle connection. This client does not, so it keeps none.
        http.get(f"{address}/_stcore/health", headers={"Connection": "close"}, timeout=60)
        token = str(http.cookies["_streamlit_xsrf"])
        with _connect(address) as socket:
            messages = _run(socket, _rerun("network"))
            session = next(m.new_session.initialize.session_id for m in messages if m.HasField("new_session"))
            box = next(m.delta.new_element.file_uploader.id for m in messages if m.delta.new_element.file_uploader.id)
            socket.send(
                BackMsg(
                    file_urls_request=FileURLsRequest(request_id="1", file_names=[name], session_id=session)
                ).SerializeToString()
            )
            while not (answer := _receive(socket)).HasField("file_urls_response"):
                pass
            urls = answer.file_urls_response.file_urls[0]
            http.put(
                urljoin(address, urls.upload_url),
                files={"file": (name, data)},
                headers={"X-Xsrftoken": token},
                timeout=120,
            ).raise_for_status()
            uploaded = _rerun("network")
            state = uploaded.rerun_script.widget_states.widgets.add(id=box).file_uploader_state_value
            state.uploaded_file_info.add(name=name, size=len(data), file_id=urls.file_id, file_urls=urls)
            alerts = [m.delta.new_element.alert.body for m in _run(socket, uploaded)]
            if sorry := [text for text in alerts if text.startswith("Sorry")]:
                return sorry[0]
            headings = [m.delta.new_element.heading for m in _run(socket, _rerun(""))]
            return next(heading.body for heading in headings if heading.tag == "h3")


def open_example(address: str, name: str) -> list[str]:
    """Open the Dashboard on an example, and return its texts."""
    with _connect(address) as socket:
        return [message.delta.new_element.markdown.body for message in _run(socket, _rerun("", f"network={name}"))]


def _connect(address: str) -> ClientConnection:
    return connect(
        f"{address.replace('http', 'ws', 1)}/_stcore/stream",
        subprotocols=[Subprotocol("streamlit")],
        max_size=None,
        open_timeout=120,
        ping_interval=None,
    )


def _rerun(page: str, query: str = "") -> BackMsg:
    return BackMsg(rerun_script=ClientState(page_name=page, query_string=query))


def _run(socket: ClientConnection, request: BackMsg) -> list[ForwardMsg]:
    socket.send(request.SerializeToString())
    messages = [_receive(socket)]
    while not (
        messages[-1].HasField("script_finished") and messages[-1].script_finished == ForwardMsg.FINISHED_SUCCESSFULLY
    ):
        messages.append(_receive(socket))
    return messages


def _receive(socket: ClientConnection) -> ForwardMsg:
    return ForwardMsg.FromString(socket.recv(300, decode=False))
