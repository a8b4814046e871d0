"""Finds the files of the grammar and the rules, in a checkout or in an installed package."""

from pathlib import Path


def data_folder(name: str) -> Path:
    """The folder `grammar` or `rules`: inside the package once installed, at the top of a checkout otherwise."""
    package = Path(__file__).resolve().parent.parent
    return package / name if (package / name).is_dir() else package.parent.parent / name


def lemma_files() -> dict[str, Path]:
    """Each file in `rules` holds one lemma, and is named like it."""
    return {path.stem: path for path in sorted(data_folder("rules").glob("*.exc"))}
