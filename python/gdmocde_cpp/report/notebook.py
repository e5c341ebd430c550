"""How a result shows in Jupyter."""

from __future__ import annotations

import base64
import html

from ..results.data import ResultData
from .canvas import figure_bytes
from .figures import plot


def result_html(result: ResultData) -> str:
    """Return the summary and the overview. They need no script, so every viewer shows them."""
    text = f"<pre>{html.escape(str(result))}</pre>"
    if not result.schedules:
        return text
    image = base64.b64encode(figure_bytes(plot(result), "png", dpi=90)).decode()
    return f'{text}<img alt="The front and the dispatch" src="data:image/png;base64,{image}">'
