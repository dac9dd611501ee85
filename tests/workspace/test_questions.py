"""The answer to the question about a file's ends is kept with that file."""

from core.workspace import actions, questions
from tests.support.workspaces import CONTEXT, User, file

HEADER = "Application name,Unit name,Platform\n"
inventory = file("inventory.csv", HEADER + "Till,Shops,Cloud\nRota,Care,Cloud\nKiln,Craft,\n")
ENDS = {"source": "Platform", "target": "Application name"}


def answer(user, **changes):
    _, options = questions.try_answer(user.workspace, changes, CONTEXT)
    user.do(actions.answer, options)


def test_nothing_is_used_until_the_answer_which_then_serves_a_newer_export():
    user = User([inventory])
    assert questions.open_question(user.workspace) and not user.workspace.is_own
    answer(user, **ENDS)
    assert user.network.tie_count == 2
    user.remove(inventory)
    user.drop(file("inventory.csv", HEADER + "Till,Shops,Cloud\nRota,Care,Cloud\nKiln,Craft,Vault\n"))
    assert user.workspace.refusal is None and user.network.tie_count == 3


def test_each_of_several_files_gets_its_own_question():
    other = file("other.csv", "Site name,Town name,Line\nMill,York,Fibre\nBarn,Hull,Fibre\n")
    user = User()
    user.drop(inventory, other, part=actions.Part.TIES)
    answers = {"inventory.csv": ENDS, "other.csv": {"source": "Line", "target": "Site name"}}
    while asked := questions.file_in_question(user.workspace):
        answer(user, **answers.pop(asked.name))
    assert not answers and user.network.tie_count == 4


def test_a_table_may_only_list_clients():
    user = User([inventory])
    answer(user, shape="clients")
    assert (user.network.ids.tolist(), user.network.tie_count) == (["Till", "Rota", "Kiln"], 0)
