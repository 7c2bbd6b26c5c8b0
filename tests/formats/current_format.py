"""Saves the schema, the sample and the examples in the current format version.

Run `python -m tests.formats.current_format` after changing a class of the model.
"""

import json
from pathlib import Path

from riskapp.formats.project_file import FORMAT_VERSION, ProjectFile, load_project, save_project
from riskapp.formats.shipped import EXAMPLES, example_path

PROJECTS = Path(__file__).parents[1] / "data" / "projects"


def schema():
    """The format as data, without the prose that comes from docstrings."""

    def bare(node):
        if isinstance(node, dict):
            return {
                key: bare(value)
                for key, value in node.items()
                if not (key in ("title", "description") and isinstance(value, str))
            }
        return [bare(item) for item in node] if isinstance(node, list) else node

    return bare(ProjectFile.model_json_schema())


def save():
    text = json.dumps(schema(), indent=1) + "\n"
    (PROJECTS / f"version-{FORMAT_VERSION}.schema.json").write_bytes(text.encode())
    sample = PROJECTS / f"version-{FORMAT_VERSION}.risk"
    source = sample if sample.exists() else PROJECTS / f"version-{FORMAT_VERSION - 1}.risk"
    save_project(load_project(source), sample)
    for name in EXAMPLES:
        save_project(load_project(example_path(name)), example_path(name))


if __name__ == "__main__":
    save()
