"""When two names, as people type them, are the same."""


def loose_name(name: str) -> str:
    """Give the form in which two names are the same but for letter case and spacing."""
    return " ".join(name.casefold().split())
