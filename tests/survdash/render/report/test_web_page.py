from base64 import b64decode, b64encode
from hashlib import sha256
from xml.etree import ElementTree

import pytest

from survdash.plan.display import Style
from survdash.render.report import report_file
from survdash.sections.blocks.document import Document
from survdash.sections.blocks.section import Section, Sentence
from survdash.sections.curves import curves_section
from tests.cohorts import from_sample
from tests.survdash.render.report.documents import Page, document


@pytest.fixture(scope="module")
def page():
    hostile = Section("<script>", (Sentence('<img src="https://example.org/x">'),))
    return Page(Document("Lung", "", (curves_section(*from_sample("lung")), hostile)))


def test_nothing_runs_and_nothing_is_fetched(page):
    assert not {"script", "link", "iframe", "object"} & {tag for tag, _ in page.tags}
    addresses = [found[key] for _, found in page.tags for key in ("src", "href") if key in found]
    assert len(addresses) == 3
    assert all(address.startswith(("#", "data:image/")) for address in addresses)


def test_the_policy_allows_only_the_pages_own_style():
    html = report_file(document(), Style(), "html").decode()
    css = html.partition("<style>")[2].partition("</style>")[0]
    assert f"style-src 'sha256-{b64encode(sha256(css.encode()).digest()).decode()}'" in html
    assert "default-src 'none'" in html


def test_the_contents_lead_to_the_parts(page):
    links = [found["href"] for tag, found in page.tags if tag == "a"]
    assert links == [f"#{found['id']}" for tag, found in page.tags if tag == "section"]


def test_the_figure_is_embedded_and_described(page):
    (image,) = [found for tag, found in page.tags if tag == "img"]
    drawing = ElementTree.fromstring(b64decode(image["src"].partition(",")[2]))
    assert "Female" in "".join(drawing.itertext())
    # A browser draws nothing inside a clip of negative size.
    boxes = drawing.findall(".//{*}clipPath/{*}rect")
    assert min(float(box.attrib[side]) for box in boxes for side in ("width", "height")) > 0
    assert "against" in image["alt"]
    assert "Figure 1." in page.texts
