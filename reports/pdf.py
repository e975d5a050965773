"""HTML → PDF, through WeasyPrint."""

import contextlib
import io
from pathlib import Path

from ..scoring.formats.files import written_whole

PANGO_HELP = (
    "No PDF was written: that needs the Pango library, which is missing. The same report was written as HTML, "
    "which any browser can open and print to PDF. To install Pango:\n"
    "  Windows: install MSYS2, run `pacman -S mingw-w64-x86_64-pango` in its shell, and set the environment "
    "variable WEASYPRINT_DLL_DIRECTORIES to C:\\msys64\\mingw64\\bin\n"
    "  macOS: brew install pango\n"
    "  Debian, Ubuntu: sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"
)


class PangoMissingError(Exception):
    pass


def write_pdf(html: str, path: Path, archival: bool = False) -> None:
    """An `archival` one is PDF/A-2b."""
    try:
        # Without Pango, WeasyPrint prints advice of its own, which would spoil --json.
        with contextlib.redirect_stdout(io.StringIO()):
            import weasyprint
    except (OSError, ImportError) as error:
        raise PangoMissingError from error
    embedded_only = weasyprint.URLFetcher(allowed_protocols={"data"})
    with written_whole(path) as scratch:
        weasyprint.HTML(string=html, url_fetcher=embedded_only).write_pdf(
            scratch, pdf_variant="pdf/a-2b" if archival else None
        )
