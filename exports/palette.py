"""The colours of charts, in a picture and on the page alike."""

_PALETTE = ("#1b5ea6", "#d1620a", "#1e8449", "#8e44ad", "#a93226", "#0e8a94", "#7d6608", "#555555")


def color_at(place: int) -> str:
    return _PALETTE[place % len(_PALETTE)]
