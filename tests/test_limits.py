"""Past a limit, a file is refused, and says which."""

import io
import zipfile

import openpyxl
import pytest
from export_samples import PROFUSION, xlsx

from epochal.scoring import InputError, read_scoring


def padded_workbook():
    saved = io.BytesIO(xlsx(Night=[["Epoch", "Stage"], [1, "W"]]))
    with zipfile.ZipFile(saved, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/padding.xml", bytes(201_000_000))
    return saved.getvalue()


def far_flung_workbook():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "Epoch", "W"
    book.save(saved := io.BytesIO())
    return saved.getvalue()


ENTITIES = '<!DOCTYPE a [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]>'
TOO_MUCH = {
    "14 days": lambda: PROFUSION.replace("<Start>155", "<Start>1209600"),
    "nested more than 50": lambda: "<PSGAnnotation>" + "<a>" * 100_000,
    "declares entities": lambda: f"{ENTITIES}<CMPStudyConfig>&b;</CMPStudyConfig>",
    "five million elements": lambda: "<CMPStudyConfig>" + "<a/>" * 5_000_001,
    "a million rows": lambda: "onset,duration,label\n" + "1,3,arousal\n" * 1_100_000,
    "20 million cells": lambda: "Epoch,Stage\n" + ("1,W" + "," * 1000 + "\n") * 21_000,
    "not a scoring": lambda: "[" * 100_000,
    "unpacks to over 200 MB": padded_workbook,
    "cells": far_flung_workbook,
    "the same time over and over": lambda: "onset,duration,label\n" + "0,1200000,W\n" * 100,
}


@pytest.mark.parametrize("cause", TOO_MUCH)
def test_too_much_is_refused(write, cause):
    with pytest.raises(InputError, match=f"huge.*{cause}"):
        read_scoring(write("huge", TOO_MUCH[cause]()))


def test_a_file_over_200_megabytes_is_refused(write):
    path = write("huge.csv", "onset,duration,label\n")
    with path.open("ab") as file:
        file.truncate(200_000_001)
    with pytest.raises(InputError, match="over 200 MB"):
        read_scoring(path)


def test_14_days_are_read(write):
    assert len(read_scoring(write("long.csv", "onset,duration,label\n0,1209600,W\n")).epochs) == 14 * 2880
