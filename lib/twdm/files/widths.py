"""The widths that a picture can have. They stand apart from the drawing, so that input is checked quickly."""

#: In inches. ``column`` and ``page`` are those of IEEE's journals.
WIDTHS = {"screen": 6.4, "column": 3.5, "page": 7.16}
DEFAULT_WIDTH = "screen"
#: What each is for, as the end of a sentence.
WIDTH_CHOICES = (
    f"screen, or an IEEE paper's column ({WIDTHS['column']} inches) or page ({WIDTHS['page']} inches)"
)


def checked_width(typed: object, key: str = "width") -> str:
    """The width that ``typed`` names, in any letter case. None is the default."""
    width = DEFAULT_WIDTH if typed is None else str(typed).strip().lower()
    if width not in WIDTHS:
        raise ValueError(f"{key}: {typed!r:.60} is not allowed; give one of {', '.join(WIDTHS)}")
    return width
