"""The models that a server offers."""

import re
from pathlib import Path

from zika_dash.analysis.consistency import check_closed_forms
from zika_dash.definition.loading import built_in, model_files, read
from zika_dash.definition.model import Definition
from zika_dash.errors import InputError
from zika_dash.words import _

_PAGES = ("papers", "healthz", "api", "assets")


def catalogue(folder: Path | None) -> tuple[dict[str, Definition], list[str]]:
    """Our models and those in a folder, by id, and what was wrong with any that were left out."""
    models, problems = {model.id: model for model in built_in()}, []
    for path in model_files(folder) if folder else ():
        try:
            model = read(path)
            if model.id in (*models, *_PAGES) or not re.fullmatch(r"[^\W_][\w. -]*", model.id):
                raise InputError(_("This name is taken or cannot be a page's; rename the file."))
            check_closed_forms(model)
            models[model.id] = model
        except InputError as problem:
            # The home page shows these, and its readers need not learn the server's folders.
            problems.append(f"{path.name}: {str(problem).removeprefix(f'{path}: ')}")
    return models, problems
