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
from riskapp.model.scenarios.configurations import Alignment, Substitution
from riskapp.model.scenarios.event_trees import EndState, EventSequence, EventTree
from riskapp.model.scenarios.initiators import InitiatingEvent, LossCause
from riskapp.model.scenarios.instructions import Rule
from riskapp.model.studies import Study


@dataclass(frozen=True)
class WorkspaceEntry:
    """All that the window knows of a workspace before it is built."""

    group: str  # Its heading in the navigator.
    title: str
    shortcut: str
    icon: str
    package: str  # Under `riskapp.gui`, with the class in its module `workspace`.
    class_name: str
    shows: tuple[type, ...] = ()  # The items that a jump opens here.

    @property
    def number(self) -> str:
        """The digit of its shortcut, or nothing if that is a letter."""
        return self.shortcut[-1] if self.shortcut[-1].isdigit() else ""

    @property
    def manual_page(self) -> str:
        return self.title.lower().replace(" ", "-") + ".md"

    def build(self, session: Session) -> Workspace:
        """Import on first use, so that the window opens without waiting for all of them."""
        module = import_module(f"riskapp.gui.{self.package}.workspace")
        workspace: Workspace = getattr(module, self.class_name)(session)
        return workspace


# The ten steps take the keys 1 to 9 and 0, in order. The Overview is no step, and takes its letter.
WORKSPACES = (
    WorkspaceEntry(
        "", "Overview", "Ctrl+Shift+O", "view-dashboard-outline", "overview", "OverviewWorkspace"
    ),
    WorkspaceEntry(
        "Design", "Functions", "Ctrl+1", "file-tree", "functions", "FunctionsWorkspace", (Function,)
    ),
    WorkspaceEntry(
        "Design",
        "Flow",
        "Ctrl+2",
        "transit-connection-horizontal",
        "flow",
        "FlowWorkspace",
        (Flow, Branch, Block, FlowGate),
    ),
    WorkspaceEntry(
        "Design", "Matrix", "Ctrl+3", "grid", "matrix", "MatrixWorkspace", (Component, DataEntry)
    ),
    WorkspaceEntry(
        "FMECA",
        "FMECA",
        "Ctrl+4",
        "table-large",
        "fmeca",
        "FmecaWorkspace",
        (Worksheet, FailureMode),
    ),
    WorkspaceEntry(
        "FMECA",
        "Critical items",
        "Ctrl+5",
        "alert-octagon-outline",
        "critical_items",
        "CriticalItemsWorkspace",
    ),
    WorkspaceEntry(
        "Trees",
        "Fault trees",
        "Ctrl+6",
        "sitemap-outline",
        "faulttrees",
        "FaultTreesWorkspace",
        (FaultTree, Gate, Event, Parameter, CommonCauseGroup, Phase),
    ),
    WorkspaceEntry(
        "Trees",
        "Experts",
        "Ctrl+7",
        "account-group-outline",
        "experts",
        "ExpertsWorkspace",
        (Expert, Term),
    ),
    WorkspaceEntry(
        "Trees", "Sensitivity", "Ctrl+8", "chart-bar", "sensitivity", "SensitivityWorkspace", (Fix,)
    ),
    WorkspaceEntry(
        "Trees",
        "Scenarios",
        "Ctrl+9",
        "source-fork",
        "scenarios",
        "ScenariosWorkspace",
        (
            LossCause,
            InitiatingEvent,
            EventTree,
            EventSequence,
            EndState,
            Alignment,
            Substitution,
            Rule,
        ),
    ),
    WorkspaceEntry(
        "Logistics",
        "Logistics",
        "Ctrl+0",
        "rocket-launch-outline",
        "logistics",
        "LogisticsWorkspace",
        (Study,),
    ),
)
