"""The workspaces, in the analyst's order."""

from dataclasses import dataclass
from importlib import import_module

from riskapp.gui.session import Session
from riskapp.gui.workspace import Workspace
from riskapp.model.event_data import DataEntry
from riskapp.model.experts import Expert, Term
from riskapp.model.expressions import Parameter
from riskapp.model.faulttree import CommonCauseGroup, Event, FaultTree, Gate
from riskapp.model.fixes import Fix
from riskapp.model.flow import Block, Branch, Flow, FlowGate
from riskapp.model.fmeca import FailureMode, Worksheet
from riskapp.model.functions import Component, Function
from riskapp.model.phases import Phase
from riskapp.model.studies import Study


@dataclass(frozen=True)
class Entry:
    group: str  # Its heading in the navigator.
    title: str
    icon: str
    package: str  # Under `riskapp.gui`, with the class in its module `workspace`.
    class_name: str
    shows: tuple[type, ...] = ()  # The items that a jump opens here.

    @property
    def manual_page(self) -> str:
        return self.title.lower().replace(" ", "-") + ".md"

    def build(self, session: Session) -> Workspace:
        """Import on first use, so that the window opens without waiting for all of them."""
        module = import_module(f"riskapp.gui.{self.package}.workspace")
        workspace: Workspace = getattr(module, self.class_name)(session)
        return workspace


WORKSPACES = (
    Entry("", "Overview", "view-dashboard-outline", "overview", "OverviewWorkspace"),
    Entry("Design", "Functions", "file-tree", "functions", "FunctionsWorkspace", (Function,)),
    Entry(
        "Design",
        "Flow",
        "transit-connection-horizontal",
        "flow",
        "FlowWorkspace",
        (Flow, Branch, Block, FlowGate),
    ),
    Entry("Design", "Matrix", "grid", "matrix", "MatrixWorkspace", (Component, DataEntry)),
    Entry("FMECA", "FMECA", "table-large", "fmeca", "FmecaWorkspace", (Worksheet, FailureMode)),
    Entry(
        "FMECA",
        "Critical items",
        "alert-octagon-outline",
        "critical_items",
        "CriticalItemsWorkspace",
    ),
    Entry(
        "Trees",
        "Fault trees",
        "sitemap-outline",
        "faulttrees",
        "FaultTreesWorkspace",
        (FaultTree, Gate, Event, Parameter, CommonCauseGroup, Phase),
    ),
    Entry(
        "Trees", "Experts", "account-group-outline", "experts", "ExpertsWorkspace", (Expert, Term)
    ),
    Entry("Trees", "Sensitivity", "chart-bar", "sensitivity", "SensitivityWorkspace", (Fix,)),
    Entry(
        "Logistics",
        "Logistics",
        "rocket-launch-outline",
        "logistics",
        "LogisticsWorkspace",
        (Study,),
    ),
)
