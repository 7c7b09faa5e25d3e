"""A small copy of the figures' font.

Matplotlib cuts the letters of each PDF out of the whole font, which takes twice as long as drawing the figure.
A small copy, made once, saves most of that.
"""

import string
from pathlib import Path

from fontTools import subset
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont
from matplotlib.text import Text

USUAL = frozenset(string.printable + "√ΣΔ₁ᵢ±…\N{MINUS SIGN}\N{MULTIPLICATION SIGN}")


def use_small_font(figure: Figure, folder: Path) -> None:
    """Point the figure's text at a copy in `folder` that has its letters. Figures with the same letters share one."""
    texts = figure.findobj(Text)
    unusual = sorted({letter for text in texts for letter in text.get_text()} - USUAL)
    path = folder / f"{hash(tuple(unusual)):x}.ttf"
    if not path.exists():
        options = subset.Options(layout_features=["kern"], hinting=False, glyph_names=True, notdef_outline=True)
        options.drop_tables += ["FFTM", "MATH", "GSUB"]
        with subset.load_font(str(findfont("DejaVu Sans")), options) as font:
            cutter = subset.Subsetter(options)
            cutter.populate(text="".join([*USUAL, *unusual]))
            cutter.subset(font)
            font.save(path)
    for text in texts:
        text.get_fontproperties().set_file(path)
