import json
from pathlib import Path

import pytest

from windstudy import StudyError
from windstudy.runner.folder import Folder


def contents(path):
    files = (file for file in path.rglob("*") if file.is_file() and ".windstudy" not in file.parts)
    return {file.relative_to(path).as_posix(): file.read_bytes() for file in files}


def test_only_windstudys_own_files_are_replaced_or_removed(tmp_path):
    folder = Folder(tmp_path)
    folder.write({"a.pdf": b"1", "tables/old.csv": b"1", "tables/edited.csv": b"1", "b.xlsx": b"1"})
    for name in ("notes.txt", "tables/edited.csv", "b.xlsx", "c.html"):
        (tmp_path / name).write_bytes(b"mine")
    messages = folder.write({"a.pdf": b"2", "b.xlsx": b"2", "c.html": b"2"}, replace_all=True)
    mine = dict.fromkeys(("notes.txt", "tables/edited.csv", "b.xlsx", "c.html"), b"mine")
    assert contents(tmp_path) == mine | {"a.pdf": b"2", "b-2.xlsx": b"2", "c-2.html": b"2"}
    assert len(messages) == 2


def test_a_write_that_fails_changes_nothing(tmp_path):
    folder = Folder(tmp_path)
    folder.write({"a": b"1"})
    with pytest.raises(OSError, match="too long"):
        folder.write({"a": b"2", "b" * 300: b"2"})
    assert contents(tmp_path) == {"a": b"1"}


def test_a_users_file_in_the_place_of_a_folder_is_stepped_around(tmp_path):
    (tmp_path / "tables").write_bytes(b"mine")
    Folder(tmp_path).write({"tables/a": b"1"})
    assert contents(tmp_path) == {"tables": b"mine", "tables-2/a": b"1"}


def test_files_are_still_ours_after_a_crash_between_two_renames(tmp_path, monkeypatch):
    folder, rename = Folder(tmp_path), Path.replace
    folder.write({"a": b"1", "b": b"1"})
    with monkeypatch.context() as patch:
        patch.setattr(
            Path, "replace", lambda old, new: 1 / 0 if new.name == "b" else rename(old, new)
        )
        with pytest.raises(ZeroDivisionError):
            folder.write({"a": b"2", "b": b"2"})
    assert not folder.write({"a": b"3", "b": b"3"})
    assert contents(tmp_path) == {"a": b"3", "b": b"3"}


def test_someone_elses_results_file_stops_a_run_before_it_starts(tmp_path):
    (tmp_path / "results.json").write_text("{}", "utf-8")
    with pytest.raises(StudyError, match="did not write"):
        Folder(tmp_path).prepare()


@pytest.mark.parametrize("kept", [0, 9, 40])
def test_a_results_file_that_was_cut_short_is_replaced(tmp_path, kept):
    whole = json.dumps({"format": 1, "version": "1.0", "unfinished": False}, indent=1).encode()
    (tmp_path / "results.json").write_bytes(whole[:kept])
    Folder(tmp_path).prepare()
    assert not Folder(tmp_path).write({"results.json": whole})
    assert contents(tmp_path) == {"results.json": whole}


def test_a_killed_runs_drafts_are_removed(tmp_path):
    for folder in ("", "tables", "unfinished"):
        (tmp_path / folder).mkdir(exist_ok=True)
        (tmp_path / folder / f".{'0' * 32}.part").write_bytes(b"")
    (tmp_path / ".mine.part").write_bytes(b"mine")
    Folder(tmp_path).prepare()
    assert contents(tmp_path) == {".mine.part": b"mine"}


def test_a_ledger_cannot_reach_outside_its_folder(tmp_path):
    Folder(tmp_path).write({"outside": b"1"})
    inner = Folder(tmp_path / "inner")
    inner.write({"b": b"1"})
    digests = json.loads((tmp_path / ".windstudy/written.json").read_bytes())["outside"]
    (inner.path / ".windstudy/written.json").write_text(
        json.dumps({"../outside": digests}), "utf-8"
    )
    inner.write({"a": b"1"}, replace_all=True)
    assert (tmp_path / "outside").exists()
