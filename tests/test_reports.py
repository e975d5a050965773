"""The HTML and PDF reports."""

import re
import sys
from dataclasses import replace

import pypdf
import pytest
from plain_signals import Page, hypnogram

from epochal.qa import compare
from epochal.qa.exhibits import exhibits
from epochal.reports import numbers, save
from epochal.scoring import Event, Scoring

NIGHT = hypnogram("W N1 N2 N2 N3 N3 N2 R R W " * 4)
OTHER = hypnogram("W N2 N2 N2 N3 N2 N2 R R W " * 4)


def pages(path):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(path).pages]


@pytest.mark.parametrize(("paper", "width"), [("letter", 612), ("A4", 595)])
def test_the_pdf_has_its_figures_page_numbers_and_paper(tmp_path, paper, width):
    path = save(compare(NIGHT, OTHER, names=["Dr Ruiz", "Zoë"]), tmp_path / "a.pdf", paper=paper).path
    text = pages(path)
    assert all(words in text[0] for words in ("Dr Ruiz", "Zoë", "80.0 %", "not endorsed by the AASM"))
    assert all(f"Page {number} of {len(text)}" in page for number, page in enumerate(text, start=1))
    assert round(float(pypdf.PdfReader(path).pages[0].mediabox.width)) == width


def test_a_dozen_scorers_fit_the_first_page(tmp_path):
    text = pages(save(compare(NIGHT, [OTHER] * 11), tmp_path / "a.pdf").path)
    assert "All scorers together: stage." in text[0]
    assert "Fleiss" in text[0]
    assert "Notes" not in text[1]


def test_the_html_stands_alone_and_keeps_users_text_as_text(tmp_path):
    name = '<img src="x">"}{{7*7}}'
    html = save(compare(NIGHT, OTHER, names=["a", name]), tmp_path / "a.html").path.read_text(encoding="utf-8")
    assert name not in html
    assert "&lt;img src=&#34;x&#34;&gt;&#34;}{{7*7}}" in html
    assert set(re.findall(r'(?:src|href)="([^:"]*)', html)) == {"data"}


def test_disagreements_are_grouped_by_rule_with_their_values(tmp_path):
    study = Page(3).spindle(3).slow_waves(32, 15).score()
    text = " ".join(pages(save(compare(study, hypnogram("N2 N2 N2")), tmp_path / "a.pdf").path))
    assert re.search(r"stage\.n3 · IV\.H\.2 · 1 error in 1 chance.*share of slow waves was \d\d %", text)


def test_the_top_disagreement_is_shown_on_its_traces():
    study = Page(3).spindle(3).slow_waves(32, 15).score()
    (exhibit,) = exhibits(compare(study, hypnogram("N2 N2 N2"))).values()
    assert (exhibit.window.onset, exhibit.window.end) == (30, 60)
    assert [each.name for each in exhibit.traces] == [
        "Left eye",
        "Right eye",
        "Frontal",
        "Central",
        "Occipital",
        "Chin",
    ]
    assert [each.negative_up for each in exhibit.traces] == [True] * 5 + [False]
    slow = [each for each in exhibit.highlights if each.text == "slow waves"]
    assert sum(each.duration for each in slow) == pytest.approx(15, abs=2)
    assert exhibit.traces[2].samples[600:3000].std() == pytest.approx(130 / 8**0.5, rel=0.1)


@pytest.mark.parametrize(
    "scorings",
    [
        [hypnogram("N2 N2")] * 3,
        [hypnogram("? ?"), hypnogram("N N")],
        [Scoring(events=(Event(5, 0, "hypopnea"),))] * 3,
        [Scoring(events=(Event(5, 3, "arousal"),)), replace(NIGHT, events=(Event(5, 3, "plm"),)), NIGHT],
    ],
)
def test_undefined_figures_never_show_as_nan_or_none(tmp_path, scorings):
    comparison = compare(scorings[0], scorings[1:])
    text = re.sub(
        r"<style>.*</style>|<[^>]*>",
        " ",
        save(comparison, tmp_path / "a.html").path.read_text(encoding="utf-8"),
        flags=re.DOTALL,
    )
    assert not re.search(r"\bnan\b|\bNone\b(?! in what)", text)
    assert "NaN" not in save(comparison, tmp_path / "a.json").path.read_text()


def test_without_pango_the_html_is_written_with_advice(tmp_path, monkeypatch, write):
    monkeypatch.setitem(sys.modules, "weasyprint", None)
    saved = save(compare(NIGHT, OTHER), tmp_path / "a.pdf")
    assert [path.name for path in tmp_path.iterdir()] == [saved.path.name] == ["a.html"]
    assert all(system in saved.note for system in ("Windows", "macOS", "Debian"))
    mine = write("b.html", "my own page")
    assert save(compare(NIGHT, OTHER), tmp_path / "b.pdf").path.name == "b.pdf.html"
    assert mine.read_text() == "my own page"


def test_rounding_never_shows_perfection():
    assert (numbers.percent(0.9999), numbers.decimal(0.999), numbers.decimal(-0.001)) == ("99.9\u00a0%", "0.99", "0.00")
