"""Rules, alignments and substitutions in words. They change results, but no drawing shows them."""

from collections import defaultdict

from riskapp.display.numbers import listed, percent
from riskapp.display.table import Column, Table
from riskapp.figures.faulttree.symbols import SYMBOL_NAMES
from riskapp.figures.scenarios.summary import titled
from riskapp.figures.scenarios.wording import instruction_text, node_name
from riskapp.model.keys import Key
from riskapp.model.project import Project
from riskapp.model.scenario_uses import instructions_by_owner
from riskapp.model.scenarios.configurations import AlignmentPhase, Substitution
from riskapp.model.scenarios.instructions import UseRule
from riskapp.model.tree_graph import keys_under

_COLUMNS = tuple(map(Column, ("Name", "Kind", "What it does", "Acts on")))
_NOTE = (
    "These came from an Open-PSA file. They change results, although no drawing shows them. "
    "To alter one, edit that file and import it into a new project."
)


def has_imported_logic(project: Project) -> bool:
    return bool(project.substitutions or project.alignments or project.rules)


def imported_logic_table(project: Project) -> Table:
    """List the substitutions, then the alignments, then the rules."""
    rows: dict[Key, tuple[str, ...]] = {}
    for key, substitution in project.substitutions.items():
        effect = _substitution_text(project, substitution)
        name = titled(substitution.name, substitution.label)
        rows[key] = (name, "Substitution", effect, "Every top event and sequence")
    for key, alignment in project.alignments.items():
        effect = "\n".join(_phase_text(project, phase) for phase in alignment.phases)
        rows[key] = (titled(alignment.name, alignment.label), "Alignment", effect, "Every sequence")
    users = _rule_users(project)
    for key, rule in project.rules.items():
        effect = "\n".join(instruction_text(project, each) for each in rule.instructions)
        rows[key] = (titled(rule.name, rule.label), "Rule", effect, listed(users[key]) or "Nothing")
    title = "Substitutions, alignments and rules"
    return Table(title, _COLUMNS, list(rows.values()), _NOTE, keys=[(key,) for key in rows])


def _substitution_text(project: Project, substitution: Substitution) -> str:
    hypothesis = _node_text(project, substitution.hypothesis)
    if substitution.target is None:
        return f"Failures in which {hypothesis} occurs never count."
    target = _node_text(project, substitution.target)
    return f"Failures in which {hypothesis} occurs count only if {target} occurs too."


def _node_text(project: Project, key: Key) -> str:
    """Name a node. A gate that no fault tree shows is described by its inputs instead."""
    tops = [tree.top for tree in project.trees.values()]
    gate = project.gates.get(key)
    if gate and key not in keys_under(project.gates, tops):
        inputs = listed([node_name(project, each) for each in gate.inputs])
        return f"the {SYMBOL_NAMES[gate.kind]} of {inputs}"
    return node_name(project, key)


def _phase_text(project: Project, phase: AlignmentPhase) -> str:
    share = f"{phase.name}, {percent(phase.time_fraction)} of the time"
    switches = ", ".join(instruction_text(project, house) for house in phase.houses)
    return f"{share}: {switches}" if switches else share


def _rule_users(project: Project) -> defaultdict[Key, list[str]]:
    users = defaultdict[Key, list[str]](list)
    for owner, instructions in instructions_by_owner(project):
        for rule in {each.rule for each in instructions if isinstance(each, UseRule)}:
            users[rule].append(owner)
    return users
