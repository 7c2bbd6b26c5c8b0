import random

from riskapp.model.tree_graph import keys_under

STROKES = [
    *"oaknxieuhprtfw-+sbvdqm",
    *["Tab", "Return", "Space", "Delete", "Shift+Delete", "Shift+A", "Shift+N", "Shift+K", "F2"],
    *["Ctrl+C", "Ctrl+X", "Ctrl+V", "Ctrl+Shift+V", "Ctrl+G", "Ctrl+Left", "Ctrl+Right", "Ctrl+A"],
    *["Ctrl+Z", "Ctrl+Y", "Ctrl+T", "Alt+Left", "Shift+Down", "Shift+Right", "Home", "Escape"],
    *["Up", "Down", "Down", "Left", "Right"] * 2,
]


def test_random_keys_and_drags_keep_the_drawing_true_and_undo_to_the_start(pumps, keys, clock):
    chance, start, view = random.Random(1), pumps.session.project, pumps.view
    for _ in range(150):
        if view.nodes and chance.random() < 0.15:
            pumps.drag(*(view.position_of(chance.choice(list(view.nodes))) for _ in range(2)))
        else:
            stroke = chance.choice(STROKES)
            keys(*[stroke] * (2 if stroke in ("Shift+A", "Shift+N", "Shift+K") else 1))
        if view.editor.isVisible():
            keys(chance.choice(["Escape", "x"]))
            view.finish_rename()
        clock.fire_timers()
        clock.catch_up()
        project = pumps.session.project
        used = keys_under(project.gates, [tree.top for tree in project.trees.values()])
        assert set(used) == {*project.gates, *project.events}
        for node in view.diagram.nodes[1:]:
            assert node.key in project.gates[view.nodes[node.parent].key].inputs
    assert pumps.session.undo_stack.count() > 15
    pumps.session.undo_stack.setIndex(0)
    assert pumps.session.project == start
