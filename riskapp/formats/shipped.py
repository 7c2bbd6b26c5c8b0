"""The examples, resources and manual that come with the program."""

from pathlib import Path

from riskapp.model.errors import InputError, did_you_mean

FIRST_EXAMPLE = "cubesat"
EXAMPLES = {
    FIRST_EXAMPLE: "A small satellite, with every part of the assessment filled in. Start here",
    "space-tug": "A servicing tug: functions, FMECA, and a fault tree judged by an expert",
    "lunar-habitat": "Life support: a fault tree that sizes redundancy, spares and launch mass",
    "constellation": "A satellite's fault tree that sizes a constellation's spares and servicing",
    "tug-scenarios": "What follows four upsets of a tug: an event tree, end states and their cost",
}


def example_title(name: str) -> str:
    """Give an example's name as a menu shows it."""
    return "CubeSat" if name == FIRST_EXAMPLE else name.replace("-", " ").capitalize()


def shipped(folder: str) -> Path:
    """Find `models`, `resources` or `docs`: inside an installed package, or in the checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "_shipped" / folder
    return installed if installed.is_dir() else package.parent / folder


def example_path(name: str) -> Path:
    if name not in EXAMPLES:
        raise InputError(
            f"There is no example called '{name}'.",
            f"{did_you_mean(name, EXAMPLES)}The examples are {', '.join(EXAMPLES)}.",
        )
    return shipped("models") / f"{name}.risk"
