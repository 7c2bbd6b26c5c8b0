"""Gives each Open-PSA definition its name and its key in the project."""

from functools import lru_cache

from riskapp.formats.openpsa.definitions import Definitions, Namespace
from riskapp.formats.trees.merging import Merger
from riskapp.model.keys import Key, new_key
from riskapp.model.project import Project
from riskapp.model.tree_graph import keys_under


class DefinitionMerger(Merger):
    """A `Merger` that first gives every definition its key, so that others can refer to it."""

    def __init__(self, project: Project, definitions: Definitions) -> None:
        super().__init__(project)
        self._definitions = definitions
        self._set_apart_other_trees_gates()
        self._assign_keys(definitions.nodes, self.node_keys)
        self._assign_keys(definitions.parameters, self.parameter_keys)
        groups = {group.name: key for key, group in project.common_causes.items()}
        self._assign_keys(definitions.groups, groups)
        self._names = {key: name for name, key in self.node_keys.items()}

    def tree_name(self, scope: str) -> str:
        """Give the project's name for the fault tree that a scope such as 'Lander.Left' lies in."""
        outermost = scope.partition(".")[0]
        annotations = self._definitions.trees.get(outermost)
        return annotations.hints.get("name", outermost) if annotations else outermost

    def _assign_keys(self, namespace: Namespace, keys: dict[str, Key]) -> None:
        for definition in namespace:
            definition.key = keys.setdefault(definition.name, new_key())
            if self.origins.setdefault(definition.key, definition) is not definition:
                raise definition.error("Its name is used twice.", "Rename one of them.")

    def _set_apart_other_trees_gates(self) -> None:
        """Unrelated models all have a 'top' and a 'g1'. One must not rewire the other."""
        project = self._project
        in_a_tree = set(keys_under(project.gates, [tree.top for tree in project.trees.values()]))
        tops = {tree.name: tree.top for tree in project.trees.values()}

        @lru_cache(maxsize=1)  # A tree's gates come one after another.
        def under(tree: str) -> set[Key]:
            return set(keys_under(project.gates, [tops[tree]] if tree in tops else []))

        for definition in self._definitions.nodes:
            old = project.gates.get(self.node_keys.get(definition.name, ""))
            if definition.noun != "gate" or not old or old.key not in in_a_tree:
                continue
            tree = self.tree_name(definition.scope)
            same_scope = old.scope.partition(".")[0] == definition.scope.partition(".")[0]
            qualified = f"{tree or definition.source.path.stem}.{definition.name}"
            if qualified in self.node_keys:
                definition.name = qualified
            elif not same_scope and old.key not in under(tree):
                definition.name = qualified
                self.note_qualified(qualified)
