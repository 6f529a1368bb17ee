"""Loading the workflow's config so that no fault in the extensions can stop the paper."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sparsedep.study import config_files
from sparsedep.study.config import OUTPUTS, Config, resolve
from sparsedep.study.contents import Raw
from sparsedep.study.schema import listed


def load(given: Raw, root: Path) -> tuple[Config, Raw]:
    """Merge `given` over config.yaml over extensions.yaml. Give it both resolved and raw.

    If that fails, the extensions are left out, and the fault is kept for whoever asks for them.
    """
    paper, theirs = config_files.read(root / "config/config.yaml"), None
    try:
        theirs = config_files.extensions(root)
        whole = config_files.merged(theirs, paper, given)
        return resolve(whole, root), whole
    except ValueError as error:
        refusal = str(error)
    alone = _without_extensions(config_files.merged(paper, given), theirs or {})
    config = resolve(alone, root)
    config.extensions_refused = refusal
    if theirs is None:  # nothing then tells which of the user's entries were meant for extensions
        config.left_out["extensions"] = f"the run goes on without the extensions: {refusal}"
    return config, alone


def _without_extensions(own: Raw, theirs: Raw) -> Raw:
    """Keep the entries of the target `all`, with all that extensions.yaml says about those."""
    experiments = _part(own, "experiments")
    beyond = [
        name
        for name in {*experiments, *_part(theirs, "experiments")}
        if _part(experiments, name).get("extension", name in _part(theirs, "experiments"))
        not in (False, "False", "false")
    ]
    alone = {key: value for key, value in own.items() if key != "checks"}
    for section in ("experiments", *OUTPUTS):
        if not isinstance(own.get(section), Mapping):
            continue
        both = config_files.merged(_part(theirs, section), own[section])
        alone[section] = {}
        for name, entry in both.items():
            shows = [name] if section == "experiments" else _listed(entry, "experiment")
            known = name in own[section] or all(each in [*experiments] for each in shows)
            if known and not any(each in beyond for each in shows):
                alone[section][name] = entry
    used = [m for e in _part(alone, "experiments").values() for m in _listed(e, "margins")]
    margins = {name: each for name, each in _part(theirs, "margins").items() if name in used}
    return config_files.merged({"margins": margins}, alone)


def _part(config: Any, key: str) -> Raw:
    """Give the mapping under a key. The schema has yet to see the config, so it may be anything."""
    found = config.get(key) if isinstance(config, Mapping) else None
    return found if isinstance(found, Mapping) else {}


def _listed(entry: Any, key: str) -> tuple[Any, ...]:
    return listed(entry.get(key) if isinstance(entry, Mapping) else None)
