"""Deleting the rules, alignments and substitutions that an Open-PSA model brought."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from riskapp.model.edits import faulttree
from riskapp.model.keys import Key, by_key, drop
from riskapp.model.project import Project
from riskapp.model.scenario_uses import node_users, with_paths
from riskapp.model.scenarios.event_trees import Path
from riskapp.model.scenarios.instructions import Conditional, Instruction, UseRule


def delete_imported_logic(project: Project, keys: Collection[Key]) -> Project:
    """Delete rules, alignments and substitutions. Whatever ran a deleted rule goes on without it.

    A gate that only they used goes too, or it would be left over as a top event of its own.
    """
    left = replace(
        _without_rules(project, project.rules.keys() & keys),
        alignments=drop(project.alignments, keys),
        substitutions=drop(project.substitutions, keys),
    )
    released = node_users(project).keys() - node_users(left).keys()
    return faulttree.delete(
        left, [faulttree.Use(None, key) for key in left.gates if key in released]
    )


def _without_rules(project: Project, rules: Collection[Key]) -> Project:
    def kept(instructions: Iterable[Instruction]) -> tuple[Instruction, ...]:
        left: list[Instruction] = []
        for instruction in instructions:
            if isinstance(instruction, Conditional):
                then, otherwise = kept(instruction.then), kept(instruction.otherwise)
                left.append(replace(instruction, then=then, otherwise=otherwise))
            elif not (isinstance(instruction, UseRule) and instruction.rule in rules):
                left.append(instruction)
        return tuple(left)

    def on_path(path: Path) -> Path:
        return replace(path, instructions=kept(path.instructions))

    trees = [with_paths(tree, on_path) for tree in project.event_trees.values()]
    sequences = [
        replace(sequence, instructions=kept(sequence.instructions))
        for sequence in project.sequences.values()
    ]
    other_rules = [
        replace(rule, instructions=kept(rule.instructions))
        for rule in drop(project.rules, rules).values()
    ]
    return replace(
        project,
        event_trees=by_key(*trees),
        sequences=by_key(*sequences),
        rules=by_key(*other_rules),
    )
