"""What the pages say of the files that were given."""

from core.workspace import actions, choosing
from tests.support.app_testing import act
from tests.support.workspaces import book, book_without_birch, file, ties_by_id


def test_names_in_the_ties_alone_are_counted_beyond_those_that_are_listed(open_app):
    ties = file("ties.csv", "provider,client\n" + "".join(f"S{number},C1\n" for number in range(1200)))
    app = act(open_app("network"), actions.drop, [book, ties])
    assert "Names: 1,200 in the ties alone" in [part.label for part in app.expander]


def test_the_user_is_told_that_a_scenario_leaves_out_a_lock_that_waits(open_app):
    def is_told(app):
        return any("leaves out the choices" in caption.value for caption in app.sidebar.caption)

    app = act(open_app(), actions.drop, [book, ties_by_id])
    assert not is_told(act(app, choosing.change, {"lock": ("C2",)}))
    assert is_told(act(app, actions.drop, [book_without_birch]))
