"""The style sheet of the manual's pages, in the present theme and text size."""

from PySide6.QtGui import QFontDatabase

from ui.kit.theme import theme


def page_style() -> str:
    size = theme.size + 1
    accent, muted, line, raised = (
        theme.colour(tone).name() for tone in ("accent", "muted", "line", "raised")
    )
    fixed = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
    return f"""
        p, li, td, th {{ font-size: {size}px; }}
        p, li {{ line-height: 125%; }}
        p {{ margin: {size * 2 // 3}px 0; }}
        p.picture {{ line-height: 100%; }}
        li {{ margin-bottom: {size // 3}px; }}
        h1, h2, h3, h4, th, b, strong {{ font-weight: 600; }}
        h2, h3, h4 {{ margin: {size * 3 // 2}px 0 {size // 2}px; }}
        a {{ color: {accent}; text-decoration: underline; }}
        code, pre {{ font-family: "{fixed}", monospace; font-size: {size - 2}px; }}
        code, pre {{ background-color: {raised}; }}
        pre {{ margin: {size // 2}px 0; }}
        table {{ border-collapse: collapse; margin: {size // 2}px 0; }}
        th, td {{ border: 1px solid {line}; padding: {size // 3}px {size // 2}px; }}
        th {{ color: {muted}; background-color: {raised}; text-align: left; }}
    """
