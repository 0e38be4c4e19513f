"""Matplotlib's figures as files."""

import io

from matplotlib.figure import Figure


def figure_png(figure: Figure, dpi: float) -> bytes:
    picture = io.BytesIO()
    # Matplotlib would stamp its version into the bytes.
    figure.savefig(picture, format="png", dpi=dpi, metadata={"Software": None})
    return picture.getvalue()
