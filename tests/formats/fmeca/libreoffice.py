"""Saves workbooks again as a colleague's spreadsheet program would."""

import shutil
import subprocess

import pytest


def saved_by_libreoffice(paths, extension="xlsx"):
    """Give the copies, with every formula that had no result worked out."""
    if not (program := shutil.which("soffice")):
        pytest.skip("LibreOffice is not installed")
    folder = paths[0].parent / "libreoffice"
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [program, profile, "--headless", "--convert-to", extension, "--outdir", folder]
    subprocess.run([*command, *paths], check=True, capture_output=True, timeout=300)
    return [folder / f"{path.stem}.{extension}" for path in paths]
