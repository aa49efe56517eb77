from io import BytesIO

import openpyxl
import pytest

from zika_dash.files.cases import AmbiguousError, Choices, read_cases


@pytest.fixture(scope="session")
def read():
    """Read bytes, or text in which a bar ends a line."""

    def run(content, **choices):
        if isinstance(content, str):
            content = content.replace("|", "\n").encode()
        return read_cases(content, Choices(**choices))

    return run


@pytest.fixture(scope="session")
def ask(read):
    """The open decision of a file that must be ambiguous."""

    def run(content, **choices):
        with pytest.raises(AmbiguousError) as caught:
            read(content, **choices)
        assert "--" not in str(caught.value)
        assert caught.value.decisions[-1].chosen is None
        return caught.value.decisions[-1]

    return run


@pytest.fixture(scope="session")
def workbook():
    """The bytes of an xlsx file, given the rows of each sheet."""

    def save(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        stream = BytesIO()
        book.save(stream)
        return stream.getvalue()

    return save
