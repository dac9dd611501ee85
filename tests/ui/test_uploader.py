from streamlit.runtime.uploaded_file_manager import DeletedFile

from ui import widgets


def test_a_click_before_the_box_is_empty_does_not_take_its_files_again(monkeypatch):
    class Container:
        def file_uploader(self, *_, on_change, **__):
            on_change()

    session = {"files_0": [DeletedFile("taken")]}
    monkeypatch.setattr(widgets.st, "session_state", session)
    monkeypatch.setattr(widgets.st, "container", lambda **_: Container())
    taken = []
    widgets.uploader("Files", "files", taken.append, multiple=True)
    assert (taken, list(session)) == ([], ["files_0"])
