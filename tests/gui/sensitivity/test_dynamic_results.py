from PySide6.QtCore import Qt

import riskapp


def test_the_orders_of_failure_have_a_tab_only_with_dynamic_gates(window, data, qtbot):
    workspace = window.show_workspace("Sensitivity")
    at = list(workspace.pages).index("Orders of failure")
    window.session.open(riskapp.import_files(riskapp.Project(), data / "dynamic" / "spares.dft"))
    qtbot.waitUntil(lambda: workspace.result is not None)
    qtbot.mouseClick(
        workspace.tabs, Qt.MouseButton.LeftButton, pos=workspace.tabs.tabRect(at).center()
    )
    page = workspace.pages["Orders of failure"]
    assert page.isVisible()
    assert "GyroA, then GyroB" in [row[1] for row in page.table.table.rows]
    assert not workspace.export_cut_sets.isEnabled()
    window.session.open(riskapp.example("space-tug"))
    qtbot.waitUntil(lambda: workspace.result is not None and workspace.result.judged)
    assert not workspace.tabs.isTabVisible(at)
    assert not page.isVisible()
