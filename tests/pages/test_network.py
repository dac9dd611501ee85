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


def test_the_question_shows_what_an_answer_gives_before_it_is_taken(open_app):
    def says(text):
        return any(text in part.value for part in app.markdown)

    def press(label):
        next(button for button in app.button if button.label == label).click().run()

    inventory = file("inventory.csv", "Site name,Town name,Line\nMill,York,Fibre\nBarn,Hull,Fibre\n")
    app = act(open_app("curves"), actions.drop, [inventory])
    assert "is not in use yet" in app.info[0].value
    app.switch_page("pages/network.py").run()
    for label, column in (("Provider", "Site name"), ("Client", "Line")):
        next(box for box in app.selectbox if box.label == label).select(column).run()
    assert says("Mill protects 1")
    press("Swap")
    assert says("Fibre protects 2") and not app.success
    press("Use these ties")
    assert says("Fibre protects 2") and "3 firms and 2 ties" in app.success[0].value
